using System.Text;
using Fvrl.Prism.Kernels;
using Fvrl.Prism.Kernels.Code;
using Fvrl.Prism.Surveying;
using Fvrl.Prism.Terms;
using Fvrl.Random;
using Fvrl.Running;
using Fvrl.Vectors;
using static System.FormattableString;

namespace Fvrl.Prism.Tests;

/// <summary>Holds the step kernel, with its groups and packs, to the moves as the interpreter reads them.</summary>
public sealed unsafe class KernelTests
{
    private const int DrawBits = 52, States = 3;

    public static TheoryData<int, int> Shapes =>
        new() { { 3, 1 }, { 5, 2 }, { 70, 1 }, { 40, 2 }, { 25, 5 } };

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Each_move_has_its_chance_to_six_digits(int parts, int highest)
    {
        PrismModel model = Models.Parse(Parts(parts, highest));
        var random = new RandomStream(parts, highest);
        (JumpChain jumps, StepKernel step) = Compile(model, hastened: []);
        for (int i = 0; i < States; i++)
        {
            uint[] state = AnyState(jumps, random);
            AssertChances(jumps, step, state);
        }
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void A_hastened_move_is_accepted_so_that_its_rate_is_the_true_one(int parts, int highest)
    {
        PrismModel model = Models.Parse(Parts(parts, highest));
        (JumpChain jumps, StepKernel step) = Compile(model, [.. Enumerable.Range(0, parts)]);
        Assert.True(step.IsStaged);
        AssertChances(jumps, step, AnyState(jumps, new RandomStream(parts, highest)));
    }

    [Fact]
    public void Every_vector_width_takes_the_same_steps()
    {
        string Path(int bits)
        {
            int usual = Simd.Bits;
            try
            {
                Simd.Bits = bits;
                (JumpChain jumps, StepKernel step) = Compile(Models.Parse(Parts(20, 2)), hastened: []);
                var meter = new EventMeter(new RunClock(new RunSettings { MaxTime = null }), long.MaxValue);
                var runs = new PlainRuns(step, new RandomStream(1), meter);
                runs.Start(Enumerable.Repeat(jumps.Transitions.Chain.Initial, 37));
                var path = new StringBuilder();
                for (int i = 0; i < 50; i++)
                {
                    runs.Step(checksFaults: true);
                    path.AppendJoin(' ', Enumerable.Range(0, runs.Count).Select(
                        row => Invariant($"{string.Join(',', runs[row])} {runs.Time(row):R} {runs.Earned(row):R}")));
                }

                return path.ToString();
            }
            finally
            {
                Simd.Bits = usual;
            }
        }

        string widest = Path(512);
        Assert.Equal(widest, Path(256));
        Assert.Equal(widest, Path(128));
    }

    [Fact]
    public void A_sum_that_is_kept_up_to_date_is_the_sum_made_afresh()
    {
        (JumpChain jumps, StepKernel step) = Compile(Models.Parse(Parts(40, 2)), hastened: []);
        Term sum = step.Reward.Rate;
        RunningSum running = Assert.IsType<RunningSum>(RunningSum.Of(sum));
        var random = new RandomStream(1);
        Variable[] variables = jumps.Transitions.Chain.Variables;
        uint[] state = AnyState(jumps, random);
        for (int i = 0; i < 200; i++)
        {
            Variable changed = variables[random.Next(variables.Length)];
            changed.Write(state, random.Next(changed.Low, changed.High + 1));
            state = i % 10 == 0 ? AnyState(jumps, random) : state;
            Assert.Equal(new Interpreter(sum).At(state), running.At(state));
        }
    }

    // Like parts with shared repair, between variables of other widths; and moves that fit in no pack.
    private static string Parts(int count, int highest)
    {
        string Each(Func<int, FormattableString> text, string between = " ") =>
            string.Join(between, Enumerable.Range(0, count).Select(i => Invariant(text(i))));
        string failures = Each(i => $"[] x{i}=-1 & up -> 1e-5 : (x{i}'={highest - 1});");
        string repairs = Each(i => $"[] x{i}>-1 -> 2/down : (x{i}'=x{i}-1);");
        string wear = Each(i => $"[] x{i}=-1 -> {1 + (i % 2)} : (x{i}'=0);");
        return $"""
            ctmc
            formula down = {Each(i => $"(x{i}>-1 ? 1 : 0)", "+")};
            module m
              load : [0..100]; {Each(i => $"x{i} : [-1..{highest - 1}];")} up : bool;
              {failures} {repairs} {wear}
              [] load<100 -> 0.3 : (load'=load+1) + 1e-6 : (load'=100);
              [] true -> 0.5 + load/7 : (up'=!up);
            endmodule
            rewards true : down + 3*({Each(i => $"x{i}*x{i}", "-")}); endrewards
            """;
    }

    private static (JumpChain Jumps, StepKernel Step) Compile(PrismModel model, HashSet<int> hastened) =>
        model.Work(() =>
        {
            var jumps = new JumpChain(model.Transitions, (_, _) => false);
            var reward = Reward.Of(model.Transitions.Chain.Rewards[0], model.Transitions);
            return (jumps, new StepKernel(jumps, reward, hastened));
        });

    private static uint[] AnyState(JumpChain jumps, RandomStream random)
    {
        uint[] state = new uint[jumps.Transitions.Chain.Words];
        foreach (Variable variable in jumps.Transitions.Chain.Variables)
        {
            bool isUp = variable.IsBoolean && random.Next(4) > 0;
            variable.Write(state, isUp ? 1 : random.Next(variable.Low, variable.High + 1));
        }

        return state;
    }

    // The draws that give one move are an interval, so bisection finds each chance without any sampling.
    private static void AssertChances(JumpChain jumps, StepKernel step, uint[] state)
    {
        Dictionary<string, double> expected = [], found = [];
        foreach (Move move in jumps.Moves.Where(move => new Interpreter(move.Rate).At(state) > 0))
        {
            uint Change(int word) =>
                move.Change.TryGetValue(word, out Term? change) ? (uint)(long)new Interpreter(change).At(state) : 0;
            string next = string.Join(',', state.Select((value, word) => value + Change(word)));
            expected[next] = expected.GetValueOrDefault(next) + new Interpreter(move.Rate).At(state);
        }

        var frame = new Frame(step.Kernel, Simd.Block);
        var draw = new PinnedBuffer<ulong>(Simd.Block);
        frame.BindState(state);
        frame.BindDraw(0, draw.Pointer);
        (string Next, double Chance) Outcome(ulong position)
        {
            draw.Span[0] = position << (64 - DrawBits);
            frame.Run(1);
            return (
                string.Join(',', state.Select((_, word) => (uint)*frame.Integers(StepKernel.Next + word))),
                *frame.Doubles(StepKernel.Chance));
        }

        void Bisect(ulong first, (string Next, double Chance) atFirst, ulong last, (string, double) atLast)
        {
            // A stretch this short cannot hold a whole common move between two draws of another.
            if (atFirst == atLast && last - first < 1UL << (DrawBits - 12))
            {
                double share = Math.ScaleB(last - first + 1, -DrawBits) * atFirst.Chance;
                found[atFirst.Next] = found.GetValueOrDefault(atFirst.Next) + (share / *frame.Doubles(StepKernel.Time));
                return;
            }

            ulong middle = (first + last) / 2;
            Bisect(first, atFirst, middle, Outcome(middle));
            Bisect(middle + 1, Outcome(middle + 1), last, atLast);
        }

        const ulong Last = (1UL << DrawBits) - 1;
        Bisect(0, Outcome(0), Last, Outcome(Last));
        Assert.Equal(expected.Keys.Order(), found.Keys.Order());
        Assert.All(expected, move => Assert.Equal(1, found[move.Key] / move.Value, tolerance: 1e-6));
        double earned = *frame.Doubles(StepKernel.Earned) / *frame.Doubles(StepKernel.Time);
        Assert.Equal(new Interpreter(step.Reward.Rate).At(state), earned, tolerance: 1e-9);
        GC.KeepAlive(frame);
    }
}
