using System.CommandLine;
using System.CommandLine.Invocation;

namespace Natorb.Cli;

/// <summary><c>--version</c>.</summary>
internal sealed class ShowVersion : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        parseResult.InvocationConfiguration.Output.WriteLine($"natorb {typeof(Calculation).Assembly.GetName().Version!.ToString(3)}");
        return 0;
    }
}
