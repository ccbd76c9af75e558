using SignedOT.Protocol;

namespace SignedOT.Coordinator.Submission;

/// <summary>Register one as a service to learn when a run of a study ends, on the replica that ended it.</summary>
internal interface IStudyListener
{
    /// <summary>
    /// May be called twice for one ending. If the study ran to its end, a crash or an exception here has the call repeated.
    /// Submitting a study that has already succeeded starts no run, and calls no listener.
    /// </summary>
    Task StudyEndedAsync(StudyStatus study, CancellationToken cancellation);
}
