using Fvrl.Estimation;
using Fvrl.Running;
using Fvrl.Statistics;

namespace Fvrl.Goals;

/// <summary>
/// An answer that is a function of long-run ratios. Each has a ladder, a tally and diagnostics of its own, and one
/// replication runs them all, so there is still one run, one checkpoint and one interval.
/// </summary>
/// <param name="operands">The answers that it takes.</param>
/// <param name="formula">Its function of them; null if it is the only one.</param>
internal sealed class FormulaExperiment(Operand[] operands, Func<double[], double>? formula) : Experiment<FormulaPlan>
{
    // The trial only sets the point about which replications are linearised, and the reading corrects for that.
    private const int Trials = 3;

    private FormulaPlan latest = new([]);

    public override string SavedName => "FormulaExperiment";

    public override bool IsNonNegative =>
        formula is null && Ratios(latest).All(each => each.Experiment.IsNonNegative);

    // Each ratio is examined for that by itself.
    public override bool MayBeConstant => true;

    public override string UnseenAdvice =>
        Ratios(latest).Select(each => each.Experiment.UnseenAdvice).FirstOrDefault("");

    public override FormulaPlan Plan(Pilot pilot)
    {
        var plan = new FormulaPlan([.. operands.Select(operand => operand.Plan(pilot))]);
        plan = plan.Operands.Any(each => each.Doubt is not null)
            ? new FormulaPlan([.. plan.Operands.Select(each => each with { Ratios = [] })])
            : plan;
        Ratio[] ratios = Ratios(plan);
        plan = plan.With((number, ratio) => ratio with { Details = ratios[number].Experiment.Details(ratio.Ladder) });
        if (IsAlone(plan) || FindFlaw(plan, new Tally()) is not null)
        {
            return latest = plan;
        }

        Reading trial = Read(plan, [.. ratios.Select(each =>
            RatioSums.Of(pilot.Try(() => each.Experiment.CreateReplicator(each.Plan.Ladder), Trials)))]);
        double largest = trial.Elasticities.Select(Math.Abs).Append(double.Epsilon).Max();
        plan = plan.With((number, ratio) => ratio with
        {
            Numerator = trial.Sums[number].Value.Mantissa * trial.Sums[number].Tally.MeanDenominator,
            Denominator = trial.Sums[number].Tally.MeanDenominator,
            Exponent = trial.Sums[number].Value.Exponent,
            Elasticity = largest > 1e-9 ? trial.Elasticities[number] / largest : 1,
        });
        return latest = trial.Value.Mantissa == 0
            ? plan
            : plan with { Scale = Math.Abs(trial.Value.Mantissa), ScaleExponent = trial.Value.Exponent };
    }

    public override void Recall(FormulaPlan plan, EventMeter meter)
    {
        if (plan.Operands.Length != operands.Length)
        {
            throw new CheckpointException("The saved run is from another model.");
        }

        latest = plan;
        foreach ((Operand operand, OperandPlan own) in operands.Zip(plan.Operands))
        {
            operand.Recall(own, meter);
        }
    }

    public override Replicator CreateReplicator(FormulaPlan plan)
    {
        var replicator = new FormulaReplicator(plan, Ratios(plan), IsAlone(plan), inGroups: false);
        return (random, meter) => replicator.Run([random], [meter])[0];
    }

    public override ReplicationGroups? Groups(FormulaPlan plan) =>
        Ratios(plan).Max(each => each.Experiment.Groups(each.Plan.Ladder)?.Size) is { } size
            ? new(size, () => new FormulaReplicator(plan, Ratios(plan), IsAlone(plan), inGroups: true).Run)
            : null;

    public override Tally View(FormulaPlan plan, Tally tally) =>
        IsAlone(plan) ? tally : Read(plan, tally).Correct(tally);

    // A sample of n attempts cannot rule out an outcome whose chance is about 1/n.
    public override double Resolution(FormulaPlan plan, Tally tally)
    {
        (Ratio[] ratios, Reading reading) = (Ratios(plan), Read(plan, tally));
        return reading.Propagate(number =>
        {
            (Ratio ratio, Tally own) = (ratios[number], reading.Sums[number].Tally);
            bool countsAttempts = ratio.Experiment.CountsAttempts && own.MeanDenominator > 0;
            return ratio.Experiment.Resolution(ratio.Plan.Ladder, own)
                + (countsAttempts ? 1.5 / (own.Count * own.MeanDenominator) : 0);
        });
    }

    /// <summary>Attempts give skewed replications, whatever the level.</summary>
    public override double Allowance(FormulaPlan plan, Tally tally) => StoppingRule.Allowance(tally);

    public override (RunStatus Status, string Cause)? FindFlaw(FormulaPlan plan, Tally tally)
    {
        if (Array.Find(plan.Operands, each => each.Doubt is not null) is { Doubt: { } doubt } flawed)
        {
            return flawed.IsUnseen
                ? (RunStatus.Unseen, $"The goal was never reached. {doubt}")
                : (RunStatus.Unreliable, doubt);
        }

        return Ratios(plan)
            .Select(each => each.Experiment.FindFlaw(
                each.Plan.Ladder,
                    tally.Count == 0 ? tally : RatioSums.Read(each.Plan, tally, each.Offset, IsAlone(plan)).Tally))
            .FirstOrDefault(flaw => flaw is not null);
    }

    public override Doubt? Examine(FormulaPlan plan, Tally tally, double halfWidth)
    {
        if (FindFlaw(plan, tally) is var (_, cause))
        {
            return new Doubt(cause, IsLasting: true);
        }

        Reading reading = Read(plan, tally);
        Doubt?[] doubts =
        [
            .. Ratios(plan).Select((ratio, number) => Examine(plan, ratio, reading, number, halfWidth)),
            .. operands.Select((operand, index) => operand.Examine(plan.Operands[index], SumsOf(plan, reading, index))),
            reading.Value.Mantissa == 0 ? new Doubt("", IsLasting: true) : null,
        ];
        return doubts.OfType<Doubt>().OrderByDescending(doubt => doubt.IsLasting).FirstOrDefault();
    }

    public override FormulaPlan? Refine(FormulaPlan plan, Tally tally, long eventsLeft)
    {
        RatioSums[] sums = Read(plan, tally).Sums;
        LadderPlan?[] refined = [.. Ratios(plan).Select((each, number) =>
            each.Experiment.Examine(each.Plan.Ladder, sums[number].Tally, double.MaxValue) is { IsLasting: true }
                ? each.Experiment.Refine(each.Plan.Ladder, sums[number].Tally, eventsLeft)
                : null)];
        return Array.TrueForAll(refined, ladder => ladder is null)
            ? null
            : plan.With((number, ratio) => ratio with { Ladder = refined[number] ?? ratio.Ladder });
    }

    /// <summary>Runs the experiment, and adds what its chief ratio shows of its plan and rungs.</summary>
    public Estimate Estimate(RunSettings settings)
    {
        (Estimate estimate, FormulaPlan? plan, Tally tally) = Runner.Run(this, settings);
        IEnumerable<string> warnings = operands.SelectMany(operand => operand.Warnings).Distinct();
        estimate = estimate with { Warnings = [.. estimate.Warnings.Select(each => each.TrimEnd()), .. warnings] };
        if (plan is null || tally.Count == 0 || settings.Shard is not null)
        {
            return estimate;
        }

        (Ratio[] ratios, Reading reading) = (Ratios(plan), Read(plan, tally));
        if (ratios.Length == 0)
        {
            return FindFlaw(plan, tally) is null ? FormulaAnswer.Known(estimate, Combine(plan, []).Value) : estimate;
        }

        int chief = reading.Elasticities.Index().MaxBy(each => Math.Abs(each.Item)).Index;
        Estimate shown =
            ratios[chief].Experiment.Describe(estimate, ratios[chief].Plan.Ladder, reading.Sums[chief].Tally);
        estimate = FormulaAnswer.WithPlan(shown, plan);
        return formula is not null ? estimate : FormulaAnswer.OfOperand(
            estimate with { Curve = operands[0].Curve(plan.Operands[0], reading.Sums) }, operands[0], plan.Operands[0]);
    }

    private static RatioSums[] SumsOf(FormulaPlan plan, Reading reading, int operand) => [.. reading.Sums
        .Skip(plan.Operands.Take(operand).Sum(each => each.Ratios.Length)).Take(plan.Operands[operand].Ratios.Length)];

    private Doubt? Examine(FormulaPlan plan, Ratio ratio, Reading reading, int number, double halfWidth)
    {
        // The change in this ratio that would move the answer by its half-width.
        (RatioSums sums, double elasticity) = (reading.Sums[number], Math.Abs(reading.Elasticities[number]));
        double own =
            reading.Value.Mantissa == 0 ? 0 : Math.Abs((sums.Value / reading.Value).Value) * halfWidth / elasticity;
        bool isConstant = sums.Tally.Hits > 0 && sums.RelativeError * Math.Sqrt(sums.Tally.Count) <= 1e-13;
        return ratio.Experiment.Examine(ratio.Plan.Ladder, sums.Tally, double.IsFinite(own) ? own : double.MaxValue)
            ?? (isConstant && !operands[ratio.Operand].MayBeConstant(plan.Operands[ratio.Operand], ratio.Plan.Role)
                ? new Doubt(StoppingRule.Constant, IsLasting: true)
                : null);
    }

    private bool IsAlone(FormulaPlan plan) => formula is null && plan.Operands is [{ Cut: null, Ratios.Length: 1 }];

    private Reading Read(FormulaPlan plan, Tally tally) =>
        Read(plan, [.. Ratios(plan).Select(each => RatioSums.Read(each.Plan, tally, each.Offset, IsAlone(plan)))]);

    private Reading Read(FormulaPlan plan, RatioSums[] sums) => new(sums, values => Combine(plan, values));

    private WideDouble Combine(FormulaPlan plan, WideDouble[] values)
    {
        int taken = 0;
        WideDouble[] sides = [.. plan.Operands.Select((own, index) =>
            own.Ratios.Length == 0 ? new WideDouble(own.Known ?? double.NaN)
            : operands[index].Combine(own, values[taken..(taken += own.Ratios.Length)]))];
        return formula is null ? sides[0] : new WideDouble(
            formula(
                [.. sides.Select((side, index) => plan.Operands[index].IsComplement ? 1 - side.Value : side.Value)]));
    }

    private Ratio[] Ratios(FormulaPlan plan)
    {
        var ratios = new List<Ratio>();
        int offset = 0;
        foreach ((int index, OperandPlan own) in plan.Operands.Index())
        {
            foreach (RatioPlan ratio in own.Ratios)
            {
                ratios.Add(new Ratio(index, ratio, operands[index].Experiment(own, ratio.Role), offset));
                offset += RatioSums.Length(ratio);
            }
        }

        return [.. ratios];
    }
}
