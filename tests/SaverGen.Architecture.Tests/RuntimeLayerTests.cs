namespace SaverGen.Architecture.Tests;

/// <summary>The rules of docs/architecture.md, "The runtime's layers".</summary>
public class RuntimeLayerTests
{
    private static readonly Project Runtime = new("SaverGen.Runtime", "runtime/SaverGen.Runtime", compilesModels: true);

    // The types that check a proposal and record what it proves.
    private static readonly string[] Checkers =
        ["Proof", "CombinationProof", "RidgeProof", "TaylorProof", "LabelProof", "LinearProof", "CounterexampleChecker", "Envelope"];

    // The types that record a result without checking it.
    private static readonly string[] Records = ["ILedger", "LabelLedger", "MutableTally"];

    private enum Layer
    {
        Model,
        Numerics,
        Regions,
        Kernels,
        Bounds,
        Engines,
        Proofs,
        Votes,
        Search,
        Verification,
        Explanation,
        Api,
    }

    [Fact]
    public void A_layer_uses_only_those_before_it() => Forbid(use => LayerOf(use.User) < LayerOf(use.Used));

    [Fact]
    public void A_proof_uses_no_search() => Forbid(use => LayerOf(use.User) <= Layer.Votes && LayerOf(use.Used) == Layer.Search);

    [Fact]
    public void Searches_and_the_API_hold_nothing_that_can_change_a_proof() =>
        Forbid(use =>
            LayerOf(use.User) is Layer.Search or Layer.Api
            && (use.Used.Name.StartsWith("Mutable", StringComparison.Ordinal) || Checkers.Contains(use.Used.Name))
        );

    [Fact]
    public void Only_trusted_code_can_record_a_result() =>
        Forbid(use => LayerOf(use.User) > Layer.Votes && Records.Contains(use.Used.Name));

    [Theory]
    [InlineData("Proof.SettleAround")]
    [InlineData("Proof.Start")]
    [InlineData("Proof.Open")]
    [InlineData("Proof.RecordProvedByCases")]
    [InlineData("Goal.OfScore")]
    [InlineData("Goal.OfDifference")]
    public void Only_trusted_code_calls_what_takes_its_callers_word(string method)
    {
        SourceType[] callers = [.. Runtime.Calls.Where(call => call.Method == method).Select(call => call.Caller)];
        Assert.NotEmpty(callers);
        Assert.DoesNotContain(callers, caller => LayerOf(caller) > Layer.Votes);
    }

    [Fact]
    public void Only_a_region_knows_its_shape() =>
        Forbid(use => LayerOf(use.User) != Layer.Regions && use.Used.Name is "Zonotope" or "RadiiShape" or "FrameShape" or "BoxShape");

    [Fact]
    public void Proofs_and_searches_know_nothing_of_labels_but_for_the_attack_on_a_vote() =>
        Forbid(use =>
            LayerOf(use.User) is Layer.Proofs or Layer.Search
            && use.User.Name != "VoteAttack"
            && use.Used.Name is "Vote" or "Pairing" or "Margins" or "Tally"
        );

    [Fact]
    public void Only_the_model_layer_knows_a_map_s_steps() =>
        Forbid(use =>
            LayerOf(use.User) != Layer.Model && use.Used.Name is "Scaler" or "ColumnPipeline" or "ColumnEncoding" or "Projection"
        );

    [Fact]
    public void The_layers_and_types_that_the_rules_name_exist()
    {
        Assert.Equal(Enum.GetValues<Layer>(), Runtime.Types.Select(LayerOf).Distinct().Order());
        Assert.All([.. Checkers, .. Records, "Scaler", "Zonotope", "Vote", "Margins"], name =>
            Assert.Contains(Runtime.Uses, use => use.Used.Name == name)
        );
    }

    private static Layer LayerOf(SourceType type) =>
        type.Folder switch
        {
            Project.Models or "Model" or "Loading" or "Packing" or "Binding" or "Shims" => Layer.Model,
            Project.Root or "Compiled" => Layer.Api,
            _ => Enum.TryParse(type.Folder, out Layer layer) ? layer : throw new InvalidOperationException($"{type} is in no layer."),
        };

    private static void Forbid(Func<Use, bool> breaksRule)
    {
        Use[] breaches = [.. Runtime.Uses.Where(breaksRule)];
        Assert.True(breaches.Length == 0, string.Join<Use>('\n', breaches));
    }
}
