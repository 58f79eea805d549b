package dev.cosmoscassandra.emulator.internal.backend;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Cassandra in a child JVM, on free loopback ports, with its data in a temporary folder. */
final class CassandraProcess {
  private static final Duration START_LIMIT = Duration.ofMinutes(3);
  private static final int ATTEMPTS = 3;
  private static final String LOG = "cassandra.log";

  // By name, because most cannot be linked without Cassandra on the class path.
  private static final List<String> CHILD_CLASSES =
      List.of(
          "backend.CassandraMain",
          "backend.Folders",
          "backend.PartitionerPatch",
          "feed.Change",
          "feed.ChangeLog",
          "feed.ChangedRows",
          "feed.FeedMemtable",
          "feed.FeedQueryHandler",
          "feed.FeedRange",
          "feed.FeedRequest",
          "feed.FeedToken",
          "feed.LoggedPartition",
          "feed.TableFeed",
          "meter.KeyRange",
          "meter.Murmur3",
          "meter.Placement",
          "meter.ServiceTokens");

  private final Path folder;
  private final InetSocketAddress address;
  private final Process process;

  /** True for each time that the child says it is ready or wiped, and false when it has ended. */
  private final BlockingQueue<Boolean> answers = new LinkedBlockingQueue<>();

  private CassandraProcess() throws IOException {
    List<Path> jars = CassandraJars.unpack();
    InetAddress loopback = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
    int storagePort;
    try (ServerSocket cql = new ServerSocket(0, 1, loopback);
        ServerSocket storage = new ServerSocket(0, 1, loopback)) {
      address = new InetSocketAddress(loopback, cql.getLocalPort());
      storagePort = storage.getLocalPort();
    }
    folder = Files.createTempDirectory("cosmos-cassandra-emulator-");
    try {
      process =
          new ProcessBuilder(command(folder, jars, address.getPort(), storagePort))
              .redirectError(folder.resolve(LOG).toFile())
              .start();
    } catch (IOException e) {
      Folders.delete(folder.toFile());
      throw e;
    }
  }

  static CassandraProcess start() {
    try {
      for (int attempt = 1; ; attempt++) {
        CassandraProcess cassandra = new CassandraProcess();
        Runtime.getRuntime().addShutdownHook(daemon(cassandra::destroy));
        if (cassandra.awaitReady()) {
          return cassandra;
        }
        String log = new String(Files.readAllBytes(cassandra.folder.resolve(LOG)), UTF_8);
        cassandra.destroy();
        // Another process can take a port between our choosing it and Cassandra's binding it.
        boolean lostPort = log.contains("in use") || log.contains("Failed to bind");
        if (!lostPort || attempt == ATTEMPTS) {
          throw new IllegalStateException(
              "Cannot start Cassandra. It needs JDK 17, which -Demulator.javaHome can name. Its log:\n"
                  + log);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot start Cassandra: " + e.getMessage(), e);
    }
  }

  InetSocketAddress address() {
    return address;
  }

  boolean isAlive() {
    return process.isAlive();
  }

  /** Drops every user keyspace. If that fails, it ends the process and returns false. */
  boolean wipe() {
    boolean wiped;
    try {
      process.getOutputStream().write('\n');
      process.getOutputStream().flush();
      wiped = awaitAnswer();
    } catch (IOException e) {
      wiped = false;
    }
    if (!wiped) {
      destroy();
    }
    return wiped;
  }

  private static List<String> command(Path folder, List<Path> jars, int cqlPort, int storagePort)
      throws IOException {
    Path classes = folder.resolve("classes");
    String packageName = CassandraProcess.class.getPackageName();
    String internal = packageName.substring(0, packageName.lastIndexOf('.') + 1);
    for (String name : CHILD_CLASSES) {
      String file = (internal + name).replace('.', '/') + ".class";
      CassandraJars.copy("/" + file, classes.resolve(file));
    }
    Path jamm =
        jars.stream()
            .filter(jar -> jar.toFile().getName().startsWith("jamm-"))
            .findFirst()
            .orElseThrow();
    String javaHome = System.getProperty("emulator.javaHome", System.getProperty("java.home"));
    return List.of(
        Path.of(javaHome, "bin", "java").toString(),
        "@" + copy("jvm.options", folder),
        "-javaagent:" + jamm,
        "-Dcassandra.config=" + copy("cassandra.yaml", folder).toUri(),
        "-Dlogback.configurationFile=" + copy("logback.xml", folder),
        "-Dcassandra.storagedir=" + folder,
        "-Dcassandra.triggers_dir=" + classes,
        "-Djava.io.tmpdir=" + folder,
        "-Dcassandra.native_transport_port=" + cqlPort,
        "-Dcassandra.storage_port=" + storagePort,
        "-cp",
        Stream.concat(Stream.of(classes), jars.stream())
            .map(Path::toString)
            .collect(Collectors.joining(File.pathSeparator)),
        packageName + ".CassandraMain",
        folder.toString());
  }

  private static Path copy(String resource, Path folder) throws IOException {
    return CassandraJars.copy(resource, folder.resolve(resource));
  }

  private boolean awaitReady() {
    daemon(this::readOutput).start();
    return awaitAnswer();
  }

  private boolean awaitAnswer() {
    try {
      return Objects.requireNonNullElse(
          answers.poll(START_LIMIT.toSeconds(), TimeUnit.SECONDS), false);
    } catch (InterruptedException e) {
      destroy();
      Thread.currentThread().interrupt();
      throw new IllegalStateException("Cannot wait for Cassandra: the thread was interrupted", e);
    }
  }

  // Reads to the end, so that the child never blocks on a full pipe.
  private void readOutput() {
    try (BufferedReader output = process.inputReader(UTF_8)) {
      for (String line = output.readLine(); line != null; line = output.readLine()) {
        if (line.equals(CassandraMain.READY) || line.equals(CassandraMain.WIPED)) {
          answers.add(true);
        }
      }
      answers.add(false);
    } catch (IOException e) {
      answers.add(false);
    }
  }

  private void destroy() {
    process.destroyForcibly().onExit().join();
    Folders.delete(folder.toFile());
  }

  private static Thread daemon(Runnable task) {
    Thread thread = new Thread(task, "cosmos-emulator-cassandra");
    thread.setDaemon(true);
    return thread;
  }
}
