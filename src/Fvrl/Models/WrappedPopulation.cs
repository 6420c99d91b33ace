namespace Fvrl.Models;

/// <summary>
/// A question's population: the slots of another, which was made with no level, moved in some other way. The levels
/// are this one's, and are kept in the other's column.
/// </summary>
internal abstract class WrappedPopulation(Population inner, Level level) : Population(level)
{
    public sealed override Population Core => inner.Core;

    public sealed override Span<float> Levels => inner.Levels;

    public override int BytesPerState => inner.BytesPerState;

    public override int Dimensions => inner.Dimensions;

    public override int Observables => inner.Observables;

    public override bool MayHoldClocks => inner.MayHoldClocks;

    protected Population Inner => inner;

    public override double Coordinate(int index, int dimension) => inner.Coordinate(index, dimension);

    public override void Observe(int index, Span<double> numbers) => inner.Observe(index, numbers);

    public override void Observe(int start, int count, ReadOnlySpan<int> which, Span<float> rows, int stride) =>
        inner.Observe(start, count, which, rows, stride);

    public override void Reserve(int count) => inner.Reserve(count);

    public override void Gather(Population source, ReadOnlySpan<int> indices, int at) =>
        inner.Gather(Unwrap(source), indices, at);

    public override void Drop(ReadOnlySpan<int> slots, int count) => inner.Drop(slots, count);

    protected override void Reset(int index) => inner.Start(index);

    private static Population Unwrap(Population source) => ((WrappedPopulation)source).Inner;
}
