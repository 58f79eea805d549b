package dev.cosmoscassandra.ambari;

import dev.cosmoscassandra.ambari.internal.Masks;
import dev.cosmoscassandra.ambari.internal.Problem;
import dev.cosmoscassandra.ambari.internal.merge.Libraries;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The entry point. Exits with 0 on success, 1 on failure and 2 on a malformed command line. */
@Command(
    name = "ambari-config",
    description = "Puts the Cosmos DB for Apache Cassandra plugin in Spark's defaults.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    versionProvider = AmbariConfigMain.Version.class)
public final class AmbariConfigMain {
  private AmbariConfigMain() {}

  public static void main(String[] args) {
    System.exit(run(Terminal.system(), args));
  }

  static int run(Terminal terminal, String... args) {
    return new CommandLine(new AmbariConfigMain())
        .addSubcommand(new RenderCommand(terminal))
        .addSubcommand(new PlanCommand(terminal))
        .addSubcommand(new ApplyCommand(terminal))
        .addSubcommand(new RollbackCommand(terminal))
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setOut(terminal.out())
        .setErr(terminal.err())
        .setParameterExceptionHandler(
            (e, given) -> {
              terminal.err().println(usageError(e));
              e.getCommandLine().usage(terminal.err());
              return CommandLine.ExitCode.USAGE;
            })
        .setExecutionExceptionHandler(
            (e, command, parsed) -> {
              if (!(e instanceof Problem)) {
                throw e;
              }
              terminal.err().println("Error: " + e.getMessage());
              return CommandLine.ExitCode.SOFTWARE;
            })
        .execute(args);
  }

  /** Picocli would repeat a secret that someone passed as an argument. */
  private static String usageError(ParameterException e) {
    if (e instanceof UnmatchedArgumentException unmatched) {
      String first = unmatched.getUnmatched().stream().findFirst().orElse("").split("=", 2)[0];
      return "Unknown "
          + (first.matches("--[a-z-]+") ? "option " + first : "argument")
          + ". Secrets are read from the environment or from a file.";
    }
    return Masks.scrubbed(String.valueOf(e.getMessage()), List.of());
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"ambari-config " + Libraries.version()};
    }
  }
}
