using System.Runtime.ExceptionServices;

namespace SignedOT.Numerics.Threading;

/// <summary>
/// Threads that help with each other's loops when they have nothing else to do. A helper takes one piece at a time, so work of its
/// own never waits long. A loop's owner takes pieces too, so loops can nest, and never wait for a helper that has not come.
/// </summary>
/// <param name="gate">The monitor that idle threads wait on. It is pulsed when a loop opens.</param>
internal sealed class Crew(object gate)
{
    [ThreadStatic]
    private static Crew? _current;

    private readonly List<Loop> _open = [];

    /// <summary>The calling thread's crew.</summary>
    public static Crew? Current => _current;

    /// <summary>Does some work outside a worker, on the calling thread and up to <paramref name="threads"/> − 1 of the pool's.</summary>
    public static T Lend<T>(int threads, Func<T> work)
    {
        var before = _current;
        _current = new Crew(new object()) { PoolThreads = threads - 1 };
        try
        {
            return work();
        }
        finally
        {
            _current = before;
        }
    }

    private int PoolThreads { get; init; }

    /// <summary>Offers the calling thread's loops to this crew from now on.</summary>
    public void Join() => _current = this;

    /// <summary>Runs one piece of an open loop, if there is one. The caller holds the gate, which is let go meanwhile.</summary>
    public bool TryHelp()
    {
        foreach (var loop in _open)
        {
            if (loop.TryTake(out var piece))
            {
                Monitor.Exit(gate);
                loop.Run(piece);
                Monitor.Enter(gate);
                return true;
            }
        }

        return false;
    }

    public void Run(int pieces, Action<int> body)
    {
        var loop = new Loop(pieces, body);
        lock (gate)
        {
            _open.Add(loop);
            Monitor.PulseAll(gate);
        }

        for (var helper = 0; helper < Math.Min(PoolThreads, pieces - 1); helper++)
        {
            ThreadPool.UnsafeQueueUserWorkItem(static loop => loop.RunWhatIsLeft(), loop, preferLocal: false);
        }

        loop.RunWhatIsLeft();
        lock (gate)
        {
            _open.Remove(loop);
        }

        loop.Finish();
    }

    private sealed class Loop(int pieces, Action<int> body)
    {
        private readonly object _ending = new();
        private int _taken;
        private int _ended;
        private ExceptionDispatchInfo? _error;

        public bool TryTake(out int piece) => (piece = Interlocked.Increment(ref _taken) - 1) < pieces;

        public void RunWhatIsLeft()
        {
            while (TryTake(out var piece))
            {
                Run(piece);
            }
        }

        public void Run(int piece)
        {
            try
            {
                if (Volatile.Read(ref _error) is null)
                {
                    body(piece);
                }
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref _error, ExceptionDispatchInfo.Capture(error), null);
            }

            lock (_ending)
            {
                if (++_ended == pieces)
                {
                    Monitor.Pulse(_ending);
                }
            }
        }

        // Even after an error, because the pieces still running use buffers that the owner is about to give back.
        public void Finish()
        {
            lock (_ending)
            {
                while (_ended < pieces)
                {
                    Monitor.Wait(_ending);
                }
            }

            _error?.Throw();
        }
    }
}
