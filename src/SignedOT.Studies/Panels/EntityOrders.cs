using SignedOT.Studies.Settings;

namespace SignedOT.Studies.Panels;

/// <summary>The values of <c>model.order</c>. Each starts from the order by name, which so breaks ties.</summary>
internal static class EntityOrders
{
    public static Sides BySize(Sides sides, Snapshot first) => Sort(sides, (side, entity) =>
        -((side == sides.Rows ? Math.Abs(first.Out[entity]) : 0) + (side == sides.Columns ? Math.Abs(first.In[entity]) : 0)));

    /// <summary>By the rows of the entities file, or by its first sizes. After a problem the order stays as it is.</summary>
    public static Sides ByFile(Sides sides, StudySettings study, EntityTable? table, Timeline timeline, Findings findings)
    {
        var need = study.Order == EntityOrder.File ? "'order: file'" : "'order: size' with changes";
        var facts = new EntityFacts(study.Data, table, sides, timeline, findings);
        var keys = study.Order == EntityOrder.File
            ? facts.RowsInFile(need, study.OrderPlace)?.Select(side => Array.ConvertAll(side, row => (double)row)).ToArray()
            : facts.Sizes(1, need, study.OrderPlace)?[0].Select(side => Array.ConvertAll(side, size => -size)).ToArray();
        return keys is null ? sides : Sort(sides, (side, entity) => keys[side == sides.Rows ? 0 : 1][entity]);
    }

    private static Sides Sort(Sides sides, Func<EntitySet, int, double> key)
    {
        var sorted = Array.ConvertAll(sides.Sets, side =>
            new EntitySet(side.Labels.Index().OrderBy(entity => key(side, entity.Index)).Select(entity => entity.Item)));
        return sides with { Rows = sorted[0], Columns = sorted[^1] };
    }
}
