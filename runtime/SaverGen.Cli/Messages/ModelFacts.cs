namespace SaverGen.Cli.Messages;

/// <summary>What the commands often ask about a model. A plain model may have millions of columns, so none is looked up.</summary>
internal static class ModelFacts
{
    extension(ModelDescription model)
    {
        /// <summary>Whether a column may hold anything but a finite number.</summary>
        public bool IsPipeline => model.Preprocessing >= Preprocessing.Pipeline;

        /// <summary>Whether the SVM sees anything but the columns as they stand.</summary>
        public bool Preprocesses => model.Preprocessing != Preprocessing.None;

        /// <summary>Whether data with more columns must be for another model.</summary>
        public bool HasExactWidth => !model.IsColumnCountInferred && !model.IgnoresExtraColumns;

        public ColumnKind KindOf(int column) => model.IsPipeline ? model.Columns[column].Kind : ColumnKind.Numeric;

        public double? UnitOf(int column) => model.Preprocesses ? model.Columns[column].Unit : null;

        /// <summary>Whether the cell is a number that a perturbation can move.</summary>
        public bool Moves(int column, double cell) =>
            !model.IsPipeline || (model.KindOf(column) == ColumnKind.Numeric && !double.IsNaN(cell));

        /// <summary>What a column is called in output: its name, or else the index that sparse data gives it.</summary>
        public string NameOf(int column) =>
            model.ColumnNames.Count > 0 ? model.ColumnNames[column] : "feature " + Show.Integer(column + model.FirstIndex);

        /// <summary>The same inside a message, where a name is in quotes.</summary>
        public string QuotedNameOf(int column) =>
            model.ColumnNames.Count > 0 ? Show.Quoted(model.ColumnNames[column]) : model.NameOf(column);
    }
}
