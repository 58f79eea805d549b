package dev.cosmoscassandra.emulator.internal.backend;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import org.apache.cassandra.service.CassandraDaemon;

/**
 * The child JVM's main class. The parent holds its standard input open, so the end of input means
 * that the parent is gone, however it died.
 *
 * <p>The child has only the classes that {@link CassandraProcess} lists.
 */
final class CassandraMain {
  static final String READY = "cassandra-ready";

  private CassandraMain() {}

  /** Runs Cassandra, and removes the folder {@code arguments[0]} at the end. */
  public static void main(String[] arguments) {
    Thread watchdog = new Thread(() -> endWithParent(new File(arguments[0])), "parent-watchdog");
    watchdog.setDaemon(true);
    watchdog.start();
    CassandraDaemon.main(new String[0]);
    System.out.println(READY);
  }

  private static void endWithParent(File folder) {
    try {
      System.in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      System.err.println("Lost the parent: " + e);
    }
    // Cassandra is still running, and may add a file to a folder that was just emptied.
    for (int attempt = 0; attempt < 10 && folder.exists(); attempt++) {
      Folders.delete(folder);
    }
    Runtime.getRuntime().halt(0);
  }
}
