using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Commands;

/// <summary>Parses the arguments, runs a command, and turns what the user got wrong into a message and an exit code.</summary>
internal static class CommandLine
{
    public static int Run(string program, string description, VerifierCommand[] commands, string[] args, Terminal terminal)
    {
        var help = new HelpOption { Recursive = true };
        help.Action = new HelpWithExamples((HelpAction)help.Action!, program);
        var root = new Command(program.Replace(' ', '-'), description) { help, new VersionOption() };
        Array.ForEach(commands, root.Subcommands.Add);
        ParseResult parse = root.Parse(
            args.Length == 0 ? ["--help"] : args,
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        using Interrupt interrupt = terminal.Interrupt;
        try
        {
            if (parse.Action is not (null or ParseErrorAction))
            {
                using StreamWriter output = Terminal.WriterOn(terminal.Output);
                parse.Invoke(new InvocationConfiguration { Output = output, Error = output });
                return args.Length == 0 ? ExitCode.BadInput : ExitCode.Done;
            }

            RequireWellFormed(parse, program);
            return ((VerifierCommand)parse.CommandResult.Command).Run(parse, terminal);
        }
        catch (Exception exception)
            when (exception is UsageException or SvmFormatException or IOException or UnauthorizedAccessException)
        {
            terminal.Error(exception.Message);
            return ExitCode.BadInput;
        }
        catch (OutputAbandonedException)
        {
            terminal.ClearStatus();
            return ExitCode.OutputAbandoned;
        }
        catch (Exception exception) when (exception.GetBaseException() is OutOfMemoryException)
        {
            // It may come wrapped, from a compiled model's static constructor or from starting a thread.
            terminal.Error(
                "out of memory. Give the process more, or use fewer --threads, which each have scratch memory of their own"
            );
            return ExitCode.BadInput;
        }
    }

    private static void RequireWellFormed(ParseResult parse, string program)
    {
        Command command = parse.CommandResult.Command;
        string? fault = parse.Errors.Count > 0 ? parse.Errors[^1].Message : null;
        if (command is not VerifierCommand && parse.UnmatchedTokens is [string word, ..])
        {
            fault = $"{Show.Quoted(word)} is not a command.";
        }
        else if (command.Arguments is [{ Name: "DATA" }] && parse.UnmatchedTokens is [string extra] && File.Exists(extra))
        {
            fault = $"{Show.Quoted(extra)} is one file too many: the model is built in, so give only the data.";
        }
        else if (fault is not null && FirstMissing(parse) is Argument missing)
        {
            fault = $"{missing.Name} is missing.";
        }

        // The parser takes a mistyped option for a file name, and then blames the argument after it.
        foreach (Token token in parse.Tokens)
        {
            if (
                token.Type == TokenType.Argument
                && token.Value.StartsWith("--", StringComparison.Ordinal)
                && command is VerifierCommand
            )
            {
                fault = $"{Show.Quoted(token.Value)} is not an option of {command.Name}.";
                break;
            }
        }

        if (fault is not null)
        {
            throw new UsageException($"{fault} See '{program}{(command is VerifierCommand ? " " + command.Name : "")} --help'.");
        }
    }

    private static Argument? FirstMissing(ParseResult parse) =>
        parse.CommandResult.Command.Arguments.FirstOrDefault(argument =>
            argument.Arity.MinimumNumberOfValues > 0 && parse.GetResult(argument) is not { Tokens.Count: > 0 }
        );

    private sealed class HelpWithExamples(HelpAction help, string program) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            help.Invoke(parseResult);
            Command command = parseResult.CommandResult.Command;
            IEnumerable<string> examples = command is VerifierCommand one
                ? one.Examples.Select(example => $"{one.Name} {example}")
                : command.Subcommands.OfType<VerifierCommand>().Select(each => $"{each.Name} {each.Examples[0]}");
            TextWriter output = parseResult.InvocationConfiguration.Output;
            output.WriteLine("Examples:");
            foreach (string example in examples)
            {
                output.WriteLine($"  {program} {example}");
            }

            return ExitCode.Done;
        }
    }
}
