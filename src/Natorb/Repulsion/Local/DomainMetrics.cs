namespace Natorb;

/// <summary>The factorised metrics of some groups' domains. Those that there is no room for are made whenever they are needed.</summary>
internal sealed class DomainMetrics
{
    private readonly Metric metric;
    private readonly OrbitalGroup[] groups;

    private readonly CholeskyFactor?[] kept;
    private readonly int most;

    public DomainMetrics(Metric metric, OrbitalGroup[] groups, double room)
    {
        this.metric = metric;
        this.groups = groups;
        kept = new CholeskyFactor?[groups.Length];
        most = groups.TakeWhile(group => (room -= CholeskyFactor.Bytes(group.Rows)) >= 0).Count();
    }

    public CholeskyFactor this[int g] => g >= most ? metric.Factor(groups[g].Domain) : kept[g] ??= metric.Factor(groups[g].Domain);
}
