package dev.cosmoscassandra.emulator.internal.backend;

import java.io.File;
import java.io.IOException;
import java.util.List;
import org.apache.cassandra.cql3.QueryProcessor;
import org.apache.cassandra.db.ConsistencyLevel;
import org.apache.cassandra.schema.Schema;
import org.apache.cassandra.schema.SchemaConstants;
import org.apache.cassandra.service.CassandraDaemon;

/**
 * The child JVM's main class. The parent holds its standard input open, so the end of input means
 * that the parent is gone, however it died. A line of input asks it to drop every user keyspace.
 *
 * <p>The child has only the classes that {@link CassandraProcess} lists.
 */
final class CassandraMain {
  static final String READY = "cassandra-ready";
  static final String WIPED = "cassandra-wiped";

  private CassandraMain() {}

  /** Runs Cassandra, and removes the folder {@code arguments[0]} at the end. */
  public static void main(String[] arguments) throws IOException, IllegalAccessException {
    Thread watchdog = new Thread(() -> endWithParent(new File(arguments[0])), "parent-watchdog");
    watchdog.setDaemon(true);
    watchdog.start();
    PartitionerPatch.install();
    CassandraDaemon.main(new String[0]);
    System.out.println(READY);
  }

  private static void wipe() {
    try {
      for (String keyspace : List.copyOf(Schema.instance.getKeyspaces())) {
        if (!SchemaConstants.isSystemKeyspace(keyspace)) {
          QueryProcessor.process("DROP KEYSPACE \"" + keyspace + '"', ConsistencyLevel.ONE);
        }
      }
      System.out.println(WIPED);
    } catch (RuntimeException e) {
      // The parent sees the end of our output, and starts another Cassandra.
      System.err.println("Cannot drop the keyspaces: " + e);
      Runtime.getRuntime().halt(1);
    }
  }

  private static void endWithParent(File folder) {
    try {
      for (int next = System.in.read(); next >= 0; next = System.in.read()) {
        if (next == '\n') {
          // On another thread, so that the end of input is noticed meanwhile.
          new Thread(CassandraMain::wipe, "wipe").start();
        }
      }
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
