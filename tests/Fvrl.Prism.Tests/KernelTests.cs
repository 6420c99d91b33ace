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
[Collection(nameof(Simd))]
public sealed unsafe class KernelTests
{
    private const int States = 3;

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

    // Rates that no power of two makes whole: alone, times a count, in a group, and at the least that 31 bits can hold.
    [Theory]
    [InlineData(false, "0.3", true)]
    [InlineData(false, "0.071", true)]
    [InlineData(false, "pow(2, 0.5)", false)]
    [InlineData(false, "0.003", false)]
    [InlineData(true, "1e-5/3", true)]
    [InlineData(true, "1e-12", false)]
    public void Rates_are_whole_numbers_only_where_that_keeps_six_digits(bool isHastened, string rare, bool areWhole)
    {
        string parts = string.Concat(Enumerable.Range(0, 5).Select(
            i => Invariant($"module m{i} x{i} : bool; [] true -> 1.1 : (x{i}'=!x{i}); endmodule ")));
        PrismModel model = Models.Parse($"""
            ctmc
            module m
              a : [0..9]; b : [0..9];
              [] a<9 -> {rare} * (9-a) : (a'=a+1);
              [] a>0 & b<9 -> (a>4 ? 1/3 : 0.7) + a/7 : (a'=a-1) & (b'=b+1);
              [] b>0 -> 2.9*b : (b'=b-1);
            endmodule
            {parts}
            rewards true : a + b/3; endrewards
            """);
        (JumpChain jumps, StepKernel step) = Compile(model, isHastened ? [0] : []);
        Assert.Equal((isHastened, areWhole ? 1 : 2), (step.IsStaged, step.DrawWords[0]));
        var random = new RandomStream(1);
        AssertChances(jumps, step, jumps.Transitions.Chain.Initial);
        for (int i = 0; i < 2 * States; i++)
        {
            AssertChances(jumps, step, AnyState(jumps, random));
        }
    }

    [Theory]
    [InlineData(5)]
    [InlineData(-32767)]
    [InlineData(32768)]
    [InlineData(-100_000)]
    public void A_level_of_an_unbounded_variable_is_right_at_any_size(int start)
    {
        PrismModel model = Models.Parse(Invariant(
            $"ctmc module m x : int init {start}; [] true -> (x'=x+1); endmodule rewards true : x/4 + 3; endrewards"));
        (_, StepKernel step) = Compile(model, hastened: []);
        var level = model.Work(() => new TermLevel(step.Reward.Rate, null, step.Chain));
        var population = new CompiledPopulation(new CompiledDynamics(step, step.Chain.Variables), level);
        population.Reserve(1);
        population.Start(0);
        Assert.Equal((0.25f * start) + 3, population.Levels[0]);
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

        (int drawBits, int shift) = step.DrawWords[0] == 1 ? (32, 0) : (52, 12);
        var frame = new Frame(step.Kernel, Simd.Block);
        PinnedBuffer<ulong> draw = new(Simd.Block), test = new(Simd.Block);
        frame.BindState(step.IsStaged ? [.. state, 0, .. state] : state);
        frame.BindDraw(step.DrawWords.Length - 1, test.Pointer);
        frame.BindDraw(0, draw.Pointer);
        uint Word(int word) => (uint)*frame.Integers(StepKernel.Next + word);
        string Reached(ulong testDraw)
        {
            test.Span[0] = testDraw;
            frame.Run(1);
            return string.Join(',', state.Select((_, word) => Word(step.Words - state.Length + word)));
        }

        // A proposal must pass its first test, which the lower draws do, and then those that are left.
        double Acceptance()
        {
            double later = Math.Pow(0.25, Word(state.Length));
            ulong passes = 0;
            for (ulong bit = 1UL << 31; bit > 0; bit >>= 1)
            {
                test.Span[0] = passes | bit;
                frame.Run(1);
                passes |= state.Where((own, word) => own != Word(1 + state.Length + word)).Any() ? bit : 0;
            }

            return later * Math.ScaleB(passes + 1, -32);
        }

        (string Next, double Chance) Outcome(ulong position)
        {
            draw.Span[0] = position << shift;
            return (Reached(0), step.IsStaged ? Acceptance() : 1);
        }

        void Bisect(ulong first, (string Next, double Chance) atFirst, ulong last, (string, double) atLast)
        {
            // A stretch this short cannot hold a whole common move between two draws of another.
            if (atFirst == atLast && last - first < 1UL << (drawBits - 12))
            {
                double share = Math.ScaleB(last - first + 1, -drawBits) * atFirst.Chance;
                found[atFirst.Next] = found.GetValueOrDefault(atFirst.Next) + (share / *frame.Doubles(StepKernel.Time));
                return;
            }

            ulong middle = (first + last) / 2;
            Bisect(first, atFirst, middle, Outcome(middle));
            Bisect(middle + 1, Outcome(middle + 1), last, atLast);
        }

        ulong end = (1UL << drawBits) - 1;
        Bisect(0, Outcome(0), end, Outcome(end));
        Assert.Equal(expected.Keys.Order(), found.Keys.Order());
        Assert.All(expected, move => Assert.Equal(1, found[move.Key] / move.Value, tolerance: 1e-6));
        double earned = *frame.Doubles(StepKernel.Earned) / *frame.Doubles(StepKernel.Time);
        Assert.Equal(new Interpreter(step.Reward.Rate).At(state), earned, tolerance: 1e-9);
        GC.KeepAlive((frame, draw, test));
    }
}
