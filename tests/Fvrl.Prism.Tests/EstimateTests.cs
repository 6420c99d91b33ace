using FsCheck;
using FsCheck.Xunit;
using Fvrl.Estimation;
using Fvrl.Models;
using Fvrl.Random;
using Fvrl.Running;
using static Fvrl.Prism.Tests.Models;

namespace Fvrl.Prism.Tests;

/// <summary>
/// Estimates held to the exact solver. See <see cref="Models.AssertAgrees"/> for the false-alarm rate.
/// </summary>
public class EstimateTests
{
    private const string SecondFull = "S=? [ \"second_full\" ]", SlowFirst = "c=30,lambda=1,mu2=3";
    private static readonly RunSettings Quick = Settings with { Precision = 0.2 };

    [Theory]
    [InlineData("series.sm", SecondFull, "c=10")]
    [InlineData("repairable.sm", "S=? [ serving ]", "")]
    [InlineData("common cause", "S=? [ down=3 ]", "")]
    [InlineData("lockstep", "S=? [ xa+xb+xc+xd>=2 ]", "")]
    [InlineData("watchdog", "S=? [ a & b ]", "")]
    [InlineData("overload", "S=? [ down ]", "")]
    [InlineData("penalty", "R{\"choice\"}=? [ S ]", "")]
    [InlineData("standstill", "R=? [ S ]", "")]
    public void A_rare_event_is_estimated_with_no_level_given(string model, string property, string constants) =>
        HardModels.Query(model, property, constants).AssertAgrees();

    [LongTheory]
    [InlineData("series.sm", SecondFull, "c=40")]
    [InlineData("series.sm", SecondFull, SlowFirst)]
    [InlineData("series.sm", "R{\"lost_between\"}=? [ S ]", "")]
    [InlineData("single-queue.sm", "S=? [ jobs=K ]", "K=400")]
    [InlineData("single-queue.sm", "S=? [ jobs=50 ]", "K=100,lambda=1.5")]
    [InlineData("repairable.sm", "R=? [ S ]", "")]
    [InlineData("components", "S=? [ failed>=4 ]", "")]
    [InlineData("components", "S=? [ (fa | s=3) & (fb => ff) & fc=1 ]", "")]
    [InlineData("components", "R=? [ S ]", "")]
    [InlineData("alarm", "S=? [ alarm ]", "")]
    [InlineData("alarm", "S=? [ m=20 ]", "")]
    [InlineData("breakdowns", "R=? [ S ]", "")]
    [InlineData("outage", "S=? [ n=20 ]", "f=1e-7,r=1e-3")]
    [InlineData("outage", "S=? [ n=20 ]", "f=1e-12,r=1e-9")]
    [InlineData("bursts", "S=? [ n=60 ]", "")]
    [InlineData("three queues", "S=? [ z=12 ]", "")]
    [InlineData("three queues", "S=? [ x+y+z>=24 ]", "")]
    [InlineData("three queues", "S=? [ min(x,z)>=8 | y=12 ]", "")]
    [InlineData("lockstep", "S=? [ xa+xb+xc+xd<3 ]", "")]
    [InlineData("common cause", "S=? [ down=3 ]", "e=1e-7")]
    public void A_hard_event_is_estimated_with_no_level_given(string model, string property, string constants) =>
        HardModels.Query(model, property, constants).AssertAgrees();

    [LongTheory]
    [InlineData("monitor", "S=? [ f=3 ]")]
    [InlineData("monitor", "R=? [ S ]")]
    [InlineData("battery", "S=? [ n=30 ]")]
    [InlineData("penalty", "R{\"power\"}=? [ S ]")]
    [InlineData("standstill", "S=? [ n=10 ]")]
    [InlineData("priority", "S=? [ low=40 ]")]
    public void A_hidden_cause_is_estimated_with_no_level_given(string model, string property) =>
        HardModels.Query(model, property).AssertAgrees();

    [LongFact]
    public void The_slow_first_series_is_estimated_with_the_good_level() =>
        HardModels.Query("series.sm", SecondFull, SlowFirst).AssertAgrees("0.63*q1 + q2");

    // A sound run is more than three standard errors off about once in 200, so two in 20 are a false alarm once in 200.
    [LongFact]
    public void A_misleading_level_is_seldom_ok_and_wrong()
    {
        PrismQuery query = HardModels.Query("series.sm", SecondFull, SlowFirst);
        (Model model, double exactLn) = (query.Compile("q2").Model, Math.Log(query.Exact()));
        Assert.InRange(
            Enumerable.Range(1, 20)
                .Select(seed => Ladder.Estimate(model, Settings with { Seed = seed, MaxEvents = 300_000_000 }))
                .Count(estimate => estimate.Status == RunStatus.Ok && Math.Abs(Agreement.Score(estimate, exactLn)) > 3),
            0,
            1);
    }

    [Theory]
    [InlineData("far trap", "S=? [ n=0 ]", "", null, "never leaves")]
    [InlineData("two fates", "S=? [ x ]", "", null, "closed class")]
    [InlineData("two wells", "S=? [ n=0 ]", "", null, "second regime")]
    [InlineData("outage", "S=? [ n=20 ]", "f=1e-12,r=1e-12", "n", "too seldom")]
    [InlineData("standstill", "S=? [ n=10 ]", "few=0.1", null, "second regime")]
    [InlineData("monitor", "S=? [ f=3 ]", "", "f", "misleading")]
    public void What_a_sample_cannot_show_is_not_ok(
        string model, string property, string constants, string? level, string cause)
    {
        Estimate estimate = Ladder.Estimate(
            HardModels.Query(model, property, constants).Compile(level).Model, Quick with { MaxEvents = 6_000_000 });
        Assert.NotEqual(RunStatus.Ok, estimate.Status);
        Assert.Contains(cause, string.Join(' ', estimate.Warnings));
    }

    [Property(MaxTest = 8, Replay = "2,7")]
    public void Random_small_models_agree_with_the_exact_solver(DoNotSize<int> seed) =>
        Parse(RandomModel(new System.Random(seed.Item))).Query("R=? [ S ]").AssertAgrees();

    [Fact]
    public void One_particle_at_a_time_follows_the_same_law_through_staged_moves()
    {
        // Two draws of 1/200 are needed. False alarms: 1e-4.
        PrismQuery query = Parse("ctmc module a n : [0..2]; [] n<2 -> 0.005 : (n'=n+1); [] n>0 -> (n'=n-1); endmodule")
            .Query("S=? [ n=2 ]");
        Population particle = query.Compile().Model.CreatePopulation();
        var random = new RandomStream(1);
        particle.Reserve(1);
        particle.Start(0);
        double[] batches = [.. Enumerable.Range(0, 400).Select(_ =>
        {
            Visit[] visits = [.. Enumerable.Range(0, 20_000).Select(_ => particle.StepOne(0, random))];
            Assert.Contains(visits, visit => visit.Time == 0);
            return visits.Sum(visit => visit.Reward) / visits.Sum(visit => visit.Time);
        })];
        Agreement.AssertMeanAgrees(batches, query.Exact());
    }

    [Fact]
    public void Stepping_allocates_nothing()
    {
        Population particles = HardModels.Query("repairable.sm", "S=? [ \"down\" ]").Compile().Model.CreatePopulation();
        (RandomLanes lanes, Visits visits) = (new(new RandomStream(1)), new(needsTimes: true));
        particles.Reserve(100);
        Enumerable.Range(0, 100).ToList().ForEach(particles.Start);
        long Allocated(int steps)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int step = 0; step < steps; step++)
            {
                particles.Step(0, 100, lanes, visits);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated(100);
        Assert.Equal(0, Allocated(200));
    }

    [Fact]
    public void The_derived_level_of_the_slow_first_series_weighs_the_first_queue_and_can_be_given_again()
    {
        PrismQuery query = HardModels.Query("series.sm", SecondFull, SlowFirst);
        string level = query.Compile().Level!;
        double At(int first, int second) =>
            Exact(
                $"ctmc const q1 = {first}; const q2 = {second}; module m endmodule rewards true : {level}; endrewards",
                "R=? [ S ]");

        // The best ratio is log 2 / log 3 = 0.63.
        Assert.InRange((At(1, 0) - At(0, 0)) / (At(0, 1) - At(0, 0)), 0.5, 0.8);
    }

    [Fact]
    public void A_queue_with_no_bound_is_weighed_from_empty()
    {
        // Jackson's product form: the second queue has load 1/3. False alarms: 1e-4.
        PrismSimulation simulation = Parse("""
            ctmc
            module a
              x : int; y : int;
              [] true -> (x'=x+1); [] x>0 -> 2 : (x'=x-1) & (y'=y+1); [] y>0 -> 3 : (y'=y-1);
            endmodule
            """).Query("S=? [ y>=15 ]").Compile();
        Assert.DoesNotContain("2147483648", simulation.Level);
        Agreement.AssertAgrees(Ladder.Estimate(simulation.Model, Sharp), Math.Pow(3, -15));
    }

    [Fact]
    public void Threads_do_not_change_the_numbers()
    {
        double? Run(int threads) =>
            Ladder.Estimate(HardModels.Query("lockstep", "S=? [ xa=1 & xb=1 ]")
                .Compile().Model, Settings with { Threads = threads, MaxEvents = 1_000_000 }).Value;
        Assert.Equal(Run(1)!.Value, Run(3));
    }

    // Three modules on cycles, so the chain is irreducible, with random commands and a synchronisation beside them.
    private static string RandomModel(System.Random random)
    {
        bool isContinuous = random.Next(2) == 0;
        string Name() => $"x{random.Next(3)}";
        string Guard() =>
            random.Next(4) switch
            {
                0 =>
                "true",
                1 => $"{Name()}<2",
                2 => $"{Name()}!={Name()} | x0=1",
                _ => $"{Name()}+{Name()}>1"
            };
        string Update(string own) =>
            random.Next(4) switch
            {
                0 =>
                "true",
                1 => $"({own}'={Name()})",
                2 => $"({own}'=min({own}+1,2))",
                _ => $"({own}'={random.Next(3)})"
            };
        string Branches(string own) => $"(1+{Name()})/{4 + random.Next(4)}" is var chance && isContinuous
            ? $"{chance} : {Update(own)} + {1 + random.Next(3)} : {Update(own)}"
            : $"{chance} : {Update(own)} + 1-{chance} : {Update(own)}";
        string Module(int i) => $"""
            module m{i}
              x{i} : [0..2];
              [] true -> (x{i}'=mod(x{i}+1,3));
              [] {Guard()} -> {Branches($"x{i}")};
              [a] {Guard()} -> {Branches($"x{i}")};
              [{(random.Next(2) == 0 ? "a" : "b")}] {Guard()} -> {Branches($"x{i}")};
            endmodule
            """;
        return $"{(isContinuous ? "ctmc" : "dtmc")} {Module(0)} {Module(1)} {Module(2)} rewards {Guard()} : "
            + $"1+{Name()}; [a] {Guard()} : 3; [] x1=0 : 1; endrewards";
    }
}
