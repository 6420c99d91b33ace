namespace Fvrl.Cli.Reports;

/// <summary>A result whose report shows more than its fields hold. For those, see <see cref="IDrawing"/>.</summary>
internal sealed class DrawnResult(string title, Action<Page> draw) : Result(title)
{
    public void Draw(Page page) => draw(page);
}
