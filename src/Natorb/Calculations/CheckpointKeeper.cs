using System.Diagnostics;

namespace Natorb;

/// <summary>Holds the latest checkpoint, and hands it out at first, then every few seconds, and when asked.</summary>
internal sealed class CheckpointKeeper(Action<Checkpoint>? save)
{
    private readonly Stopwatch sinceSaved = new();
    private TimeSpan interval = TimeSpan.FromSeconds(2);
    private Checkpoint? unsaved;

    public void Offer(Checkpoint checkpoint)
    {
        unsaved = checkpoint;
        if (!sinceSaved.IsRunning || sinceSaved.Elapsed > interval) Flush();
    }

    public void Flush()
    {
        if (unsaved is null || save is null) return;
        bool first = !sinceSaved.IsRunning;
        sinceSaved.Restart();
        save(unsaved);
        unsaved = null;

        // On a slow disk, saving is kept to a fiftieth of the time.
        if (!first) interval = TimeSpan.FromSeconds(Math.Max(2, 50 * sinceSaved.Elapsed.TotalSeconds));
    }
}
