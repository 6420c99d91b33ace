using FsCheck;
using FsCheck.Xunit;
using Fvrl.Models;
using Fvrl.Vectors;

namespace Fvrl.Tests.Models;

public sealed unsafe class SampleCopyTests
{
    // The spacings run from 0 to 6, through those that take one shuffle, two, and none.
    [Property(MaxTest = 500)]
    public void It_copies_the_samples_slots_of_each_column_and_nothing_else(
        NonNegativeInt length, DoNotSize<ushort> spacing, DoNotSize<ushort> offset)
    {
        const int Columns = 3, Stride = 1300, Untouched = -1;
        var slots = new SystematicSample(offset.Item / 999.0, spacing.Item / 11e3, 1 + (2 * length.Get), Stride - 1);
        PinnedBuffer<int> source = new(Columns * Stride), target = new(Columns * Stride);
        Enumerable.Range(0, source.Length).ToArray().CopyTo(source.Span);
        target.Span.Fill(Untouched);
        SampleCopy.Run(source.Pointer, Stride, slots, target.Pointer, Stride, Columns);
        Assert.Equal(
            source.Span.ToArray().Select(
                at => at % Stride < slots.Count ? at - (at % Stride) + slots[at % Stride] : Untouched),
            target.Span.ToArray());
    }
}
