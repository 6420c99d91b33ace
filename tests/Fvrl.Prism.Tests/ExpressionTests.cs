using FsCheck;
using FsCheck.Xunit;
using Fvrl.Prism.Checking;
using Fvrl.Prism.Kernels.Code;
using Fvrl.Prism.Syntax;
using Fvrl.Prism.Terms;
using Fvrl.Vectors;

namespace Fvrl.Prism.Tests;

public class ExpressionTests
{
    private const string Variables =
        "ctmc module m pad : [0..100000]; x : [-3..3]; b : bool; wide : [0..1000000]; y : [0..4]; endmodule";

    [Theory]
    [InlineData("-2^2", 4)]
    [InlineData("2^3^2", 512)]
    [InlineData("22/7", 22.0 / 7)]
    [InlineData("7-2-1", 4)]
    [InlineData("1+2*3^2", 19)]
    [InlineData("!1=2 ? 1 : 0", 1)]
    [InlineData("true | false & false ? 1 : 0", 1)]
    [InlineData("false => false <=> false ? 1 : 0", 1)]
    [InlineData("1<2 = 2<3 ? 1 : 0", 1)]
    [InlineData("false ? 1 : false ? 2 : 3", 3)]
    [InlineData("mod(-1,3)", 2)]
    [InlineData("round(-1.5)", -1)]
    [InlineData("ceil(-0.5) + floor(.5) + 1e1", 10)]
    [InlineData("pow(2.0,-1)", 0.5)]
    [InlineData("log(8,2)", 3)]
    [InlineData("func(min,3,1,2)", 1)]
    [InlineData("false & mod(1,0)=0 ? 1 : 2", 2)]
    public void Operators_mean_what_they_do_in_PRISM(string expression, double expected) =>
        Models.AssertNear(expected, Models.Exact($"{Variables} rewards true : {expression}; endrewards", "R=? [ S ]"));

    [Property(MaxTest = 120, Replay = "4,17")]
    public void Compiled_expressions_agree_with_a_plain_evaluator_in_values_and_errors(DoNotSize<int> seed)
    {
        var plain = new PlainExpressions(new System.Random(seed.Item));
        PrismModel model = Models.Parse(Variables);
        Compare(model, plain.Integer(4), value => value);
        Compare(model, plain.Double(4), value => value);
        Compare(model, plain.Boolean(4), value => value ? 1 : 0);
    }

    [Fact]
    public void An_expression_too_long_for_one_method_is_compiled_in_several()
    {
        string text = string.Join('+', Enumerable.Range(1, 600).Select(i => $"max(x*{i},y+{i})"));
        Compare(
            Models.Parse(Variables),
            new PlainExpression<int>(
                text, state => Enumerable.Range(1, 600).Sum(i => Math.Max(state.X * i, state.Y + i))),
            value => value);
    }

    private static unsafe void Compare<T>(PrismModel model, PlainExpression<T> plain, Func<T, double> toNumber)
    {
        Chain chain = model.Transitions.Chain;
        Checked bound =
            model.Work(() => model.Binder.Bind(ExpressionGrammar.Read(plain.Text, "test"), model.Binder.Root));
        Term value = chain.Terms.AsNumber(bound.Value);
        var frame = new Frame(Kernel.Of(chain, draws: 0, new Output(value), new Output(bound.Fault)), Kernel.Block);
        var columns = new PinnedBuffer<uint>(chain.Words * Kernel.Block);
        frame.BindWords(columns.Pointer, Kernel.Block);
        var interpreter = new Interpreter(value);
        uint[] words = new uint[chain.Words];
        for (int i = 0; i < 70; i++)
        {
            (int X, int Y, bool B) state = ((i % 7) - 3, i / 7 % 5, i >= 35);
            int[] values = [100000, state.X, state.B ? 1 : 0, 999999, state.Y];
            Array.ForEach(chain.Variables, variable => variable.Write(words, values[variable.Index]));
            int row = i % Kernel.Block;
            for (int word = 0; word < words.Length; word++)
            {
                columns.Span[(word * Kernel.Block) + row] = words[word];
            }

            frame.Run(row + 1);
            double? Output(int column) => frame.Doubles(column)[row];
            double? expected = null, actual = Output(1) == 0 ? Output(0) : null;
            Exception? error = Record.Exception(() => expected = toNumber(plain.At(state)));
            Assert.True(error is null or ArithmeticException);
            Assert.True(expected.Equals(actual), $"{plain.Text} at {state}: expected {expected}, found {actual}.");
            Assert.True(
                expected is null || expected.Equals(interpreter.At(words)), $"{plain.Text} at {state}, interpreted.");
        }
    }
}
