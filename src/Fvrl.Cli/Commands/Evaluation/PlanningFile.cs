using Fvrl.Evaluation;
using Fvrl.Evaluation.Planning;
using Fvrl.Running;

namespace Fvrl.Cli.Commands.Evaluation;

/// <summary>A file of kind "network-planning".</summary>
internal sealed class PlanningFile(NetworkPlanning network, int cities) : EvaluableFile
{
    public override string Title =>
        $"Network of {cities} cities and {network.Links.Count} {(network.Links.Count == 1 ? "link" : "links")}";

    public override string[] Commands => ["evaluate"];

    public override (ValueEstimate Found, Result Result) Evaluate(EvaluationOptions options, RunSettings settings)
    {
        ValueEstimate found = PolicyEvaluation.Estimate(network, options, settings);
        var links = new Table("from", "to", "miles", "capacity", "load");
        foreach ((int link, (string from, string to, double miles)) in network.Links.Index())
        {
            links.Add(from, to, miles, network.Start.Capacities[link], network.Start.Loads[link]);
        }

        double rare = network.RareProbability(network.Start);
        return (found, new Result(Title)
            .SetEstimate("value, in $1,000", found.Estimate, settings.Confidence)
            .Set("rare_probability", rare)
            .Set("features", network.FeatureCount)
            .Set("rate", found.Rates is [var rate] ? rate : null)
            .Set("links", links.ToJson())
            .Say("chance of a failure", $"{Plain.Number(rare, 3)} a day")
            .Show(links));
    }

    private sealed class Reader : IModelKind
    {
        public string Kind => "network-planning";

        public ModelFile Read(TomlSection table, ModelFolder folder)
        {
            var usual = new NetworkPlan();
            IReadOnlyList<City> cities = table.Has("city")
                ? [.. table.Sections("city", 2, 30).Select(ReadCity)]
                : usual.Cities;
            string[] names = [.. cities.Select(city => city.Name)];
            var plan = new NetworkPlan
            {
                Cities = cities,
                ExtraLinks = [.. table.Sections("link", least: 0)
                    .Select(link => (link.Choice("from", names), link.Choice("to", names)))],
                Discount = table.Number("discount", BelowOne, usual.Discount),
                LinkFailureProbability =
                    table.Number("link_failure_probability", Bounds.Between(0, 0.5), usual.LinkFailureProbability),
                OutageHours = table.Number("outage_hours", Bounds.Between(1e-6, 24), usual.OutageHours),
                LeastDemand = table.Number("least_demand", Bounds.Positive, usual.LeastDemand),
                MostDemand = table.Number("most_demand", Bounds.Positive, usual.MostDemand),
                YearlyGrowth = table.Number("yearly_growth", Bounds.Between(0, 10), usual.YearlyGrowth),
                FibreCapacity = table.Number("fibre_capacity", Bounds.Positive, usual.FibreCapacity),
                FibreCost = table.Number("fibre_cost", Bounds.NotNegative, usual.FibreCost),
                UpgradeAt = table.Number("upgrade_at", Bounds.Between(0.01, 1), usual.UpgradeAt),
                Revenue = table.Number("revenue", Bounds.NotNegative, usual.Revenue),
                Penalty = table.Number("penalty", Bounds.NotNegative, usual.Penalty),
            };
            return new PlanningFile(new NetworkPlanning(plan), cities.Count);
        }

        private static City ReadCity(TomlSection city) => new(
            city.Text("name"),
            city.Number("latitude", Bounds.Between(-90, 90)),
            city.Number("longitude", Bounds.Between(-180, 180)),
            city.Number("population", Bounds.Positive));
    }
}
