using SignedOT.Coordinator.Datasets;
using SignedOT.Protocol;
using SignedOT.Store;
using SignedOT.Studies;

namespace SignedOT.Coordinator.Submission;

/// <summary>Turns what a client sent into a compiled study. It trusts no check that the client may have made.</summary>
internal sealed class Bundles(BlobStore blobs, DatasetReader datasets) : IDisposable
{
    public const int MostFiles = Limits.InputFiles;
    public const long MostBytes = Limits.InputBytes;

    private const int LongestName = 1000;

    // Compiling holds a study's whole data in memory.
    private readonly SemaphoreSlim _compilers = new(2);

    /// <summary>Gathers a request's files, having checked their sizes first, and the datasets that it leaves out.</summary>
    public async Task<StudyBundle> ReadAsync(SubmitStudyRequest request, CancellationToken cancellation)
    {
        var name = request.StudyFileName.Length > 0 ? request.StudyFileName : "study.yaml";
        Require(request.Study.Length > 0, "The request holds no study file.");
        Require(request.Study.Length <= Limits.StudyFileBytes, $"A study file may have at most {Text.Size(Limits.StudyFileBytes)}.");
        Require(request.Inputs.Count <= MostFiles, $"A study may have at most {MostFiles} input files.");
        Require(name.Length <= LongestName && request.Inputs.All(input => input.Name.Length <= LongestName), "A name is too long.");
        Require(request.Inputs.DistinctBy(input => input.Name).Count() == request.Inputs.Count, "Two inputs have the same name.");
        Require(request.Inputs.All(input => input.HasContent || input.HasSha256), "Each input needs its content or its SHA-256.");

        var uploaded = request.Inputs.Where(input => input.HasSha256).ToList();
        var sizes = await blobs.SizesAsync(Hashes.Parse([.. uploaded.Select(input => input.Sha256)]), cancellation);
        var missing = uploaded.Find(input => !sizes.ContainsKey(new ContentHash(input.Sha256)));
        Require(missing is null, $"The input '{missing?.Name.Printable()}' is not in the store. Upload it, and submit again.");
        Require(
            uploaded.Sum(input => sizes[new ContentHash(input.Sha256)]) <= MostBytes,
            $"A study's input files may have at most {Text.Size(MostBytes)} together.");

        var files = new List<InputFile>();
        foreach (var input in request.Inputs)
        {
            var content = input.HasContent ? input.Content.Memory : await blobs.ReadAsync(new ContentHash(input.Sha256), cancellation);
            files.Add(new InputFile(input.Name, content, input.HasDatasetVersion ? input.DatasetVersion : null));
        }

        return await datasets.SupplyAsync(new StudyBundle(name, request.Study.Memory, files, !request.SkipAnalysis), cancellation);
    }

    /// <exception cref="InvalidInputException">With every problem that was found.</exception>
    public async Task<CompiledStudy> CompileAsync(StudyBundle bundle, CancellationToken cancellation)
    {
        await _compilers.WaitAsync(cancellation);
        try
        {
            return await Task.Factory.StartNew(
                () => StudyCompiler.Compile(bundle), cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        finally
        {
            _compilers.Release();
        }
    }

    public void Dispose() => _compilers.Dispose();

    private static void Require(bool condition, string problem)
    {
        if (!condition)
        {
            throw new InvalidInputException(problem);
        }
    }
}
