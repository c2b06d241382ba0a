using SaverGen.Cli;
using Verifier;

return VerifierCommands.Run(() => Classifier.Instance, args);
