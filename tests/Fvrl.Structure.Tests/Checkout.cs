namespace Fvrl.Structure.Tests;

internal static class Checkout
{
    private static readonly string Root = FindRoot(AppContext.BaseDirectory);

    /// <summary>The full path of a file or folder, from its path in the checkout.</summary>
    public static string At(string path) => Path.Join(Root, path);

    private static string FindRoot(string folder) =>
        File.Exists(Path.Join(folder, "FvrlVerified.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
