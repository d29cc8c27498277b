using Lpsd.Inference;
using LpsdService.Storage;
using LpsdService.Tables;
using Microsoft.EntityFrameworkCore;

namespace LpsdService.Pipeline.Search;

/// <summary>Gives a task the model of its search or forecast.</summary>
internal sealed class SearchModels(IDbContextFactory<LpsdDbContext> databases, TableStore tables)
{
    public SearchModel Open(AnalysisPlan plan) => plan.Search!.OpenModel(plan, new JobInputs(databases), tables);
}
