package dev.cosmoscassandra.ambari;

import dev.cosmoscassandra.ambari.internal.Problem;
import dev.cosmoscassandra.ambari.internal.Store;
import dev.cosmoscassandra.ambari.internal.merge.Diff;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "rollback", description = "Restore the version before the last apply.")
final class RollbackCommand implements Runnable {
  private final Terminal terminal;
  @Mixin private TargetOptions target = new TargetOptions();
  @Mixin private RestartOptions restart = new RestartOptions();

  @Option(
      names = "--discard-later-changes",
      description = "Go back even though that undoes what others changed after the apply.")
  private boolean discard;

  RollbackCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public void run() {
    TargetOptions.Target opened = target.open(terminal);
    restart.check(opened);
    Store store = opened.store();
    Store.Earlier earlier =
        store
            .earlier()
            .orElseThrow(
                () ->
                    new Problem(
                        "Nothing to roll back: " + store.name() + " has no apply left to undo"));
    terminal.out().println(store.name());
    Diff.lines(store.properties(), earlier.properties()).forEach(terminal.out()::println);
    if (earlier.editedSince() && !discard) {
      throw new Problem(
          "Nothing was changed: "
              + store.name()
              + " was edited after the apply, and going back would undo that too. Take the settings out by hand, or give --discard-later-changes");
    }
    earlier.restore().run();
    terminal.out().println("Rolled back.");
    restart.finish(opened, true, terminal);
  }
}
