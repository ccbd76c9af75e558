using SignedOT.Protocol;
using SignedOT.Studies.Panels;

namespace SignedOT.Studies.Compiling;

/// <summary>What the findings need of a study besides its periods.</summary>
internal static class FindingsCompiler
{
    public static FindingsPlan Compile(Plan plan, Panel panel, EntityFacts facts, BlobSet blobs, Findings findings) => new();
}
