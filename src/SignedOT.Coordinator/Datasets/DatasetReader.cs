using SignedOT.Coordinator.Submission;
using SignedOT.Protocol;
using SignedOT.Store;
using SignedOT.Store.Schedules;
using SignedOT.Studies;
using SignedOT.Studies.Revisions;

namespace SignedOT.Coordinator.Datasets;

/// <summary>Finds datasets, and supplies them to the studies that refer to them.</summary>
internal sealed class DatasetReader(DatasetStore datasets, BlobStore blobs)
{
    /// <summary>Version zero is the latest.</summary>
    /// <exception cref="NotStoredException">There is no such dataset or version.</exception>
    public async Task<DatasetVersion> GetAsync(string name, int version, CancellationToken cancellation) =>
        await datasets.FindAsync(Names.Checked(name, "dataset"), version, cancellation)
        ?? throw new NotStoredException(version != 0 && await datasets.FindAsync(name, 0, cancellation) is not null
            ? $"The dataset '{name}' has no version {version}. `signedot dataset list {name}` shows its versions."
            : $"There is no dataset '{name}' here. Store one with `signedot dataset put {name} FILE`.");

    /// <summary>Adds the datasets that a bundle refers to and does not hold.</summary>
    /// <exception cref="InvalidInputException">One is not stored, or they would make the bundle too large.</exception>
    public async Task<StudyBundle> SupplyAsync(StudyBundle bundle, CancellationToken cancellation)
    {
        try
        {
            var found = new List<(string Reference, DatasetVersion Dataset)>();
            foreach (var reference in bundle.MissingDatasets())
            {
                var (name, version) = Names.Dataset(reference);
                found.Add((reference, await GetAsync(name, version, cancellation)));
            }

            if (bundle.Files.Sum(file => (long)file.Content.Length) + found.Sum(each => each.Dataset.Bytes) > Bundles.MostBytes)
            {
                throw new InvalidInputException($"A study's files and datasets may have at most {Text.Size(Bundles.MostBytes)} together.");
            }

            foreach (var (reference, dataset) in found)
            {
                var content = await blobs.ReadAsync(new ContentHash(dataset.Sha256), cancellation);
                bundle = bundle.WithDataset(reference, content, dataset.Version);
            }

            return bundle;
        }
        catch (NotStoredException missing)
        {
            throw new InvalidInputException(missing.Message);
        }
    }
}
