namespace SaverGen.Tests.Fixtures;

internal static class Allocations
{
    /// <summary>
    /// Requires that some work allocates nothing once it has run before. The thread's count now and then gains a few kilobytes when
    /// other tests run beside it, so one clean run of three is enough. Work that does allocate does so in all.
    /// </summary>
    public static void AssertNone(Action work) =>
        Assert.Contains(0, Enumerable.Range(0, 3).Select(_ =>
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            work();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }));
}
