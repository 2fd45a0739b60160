using System.Runtime.InteropServices;
using System.Text;

namespace Natorb.Cli;

internal static class Program
{
    private static int Main(string[] args)
    {
        if (OperatingSystem.IsWindows()) Console.OutputEncoding = Encoding.UTF8;
        using var stop = new CancellationTokenSource();

        // The first signal asks the calculation to stop; a second one ends the process.
        void OnSignal(PosixSignalContext context)
        {
            context.Cancel = !stop.IsCancellationRequested;
            stop.Cancel();
        }
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
        var terminal = new Terminal(Console.OpenStandardOutput(), Console.OpenStandardError())
        {
            IsLive = !Console.IsErrorRedirected,
            IsStyled = !Console.IsOutputRedirected,
            Input = Console.IsInputRedirected ? Console.OpenStandardInput() : null,
        };
        return (int)CommandLine.Run(args, terminal, stop.Token);
    }
}
