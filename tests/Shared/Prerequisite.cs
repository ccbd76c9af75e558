namespace SignedOT.Tests;

/// <summary>What a test needs from the machine. A missing one skips the test, except in CI, where it fails.</summary>
internal static class Prerequisite
{
    public static string RepositoryRoot { get; } = FindRoot();

    public static void Require(bool present, string reason)
    {
        if (!present)
        {
            Assert.False(Environment.GetEnvironmentVariable("CI") == "true", reason);
            Assert.Skip(reason);
        }
    }

    /// <summary>A file among the real panels, which are kept beside the repository and not in it.</summary>
    public static string SharedData(string relativePath)
    {
        var path = Path.GetFullPath(Path.Combine(RepositoryRoot, "..", "shared", "data", relativePath));
        Require(Path.Exists(path), $"The real data set {relativePath} is not in ../shared/data.");
        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "SignedOT.Distributed.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the repository.");
        }

        return folder.FullName;
    }
}
