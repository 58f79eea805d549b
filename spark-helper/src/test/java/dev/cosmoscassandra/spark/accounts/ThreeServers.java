package dev.cosmoscassandra.spark.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import com.datastax.oss.driver.api.core.CqlSession;
import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.spark.testing.SparkFixture;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Account A, account B on the same address and port, and plain Cassandra. Each has its own table
 * {@code ks.t}, whose rows say where they came from.
 */
final class ThreeServers implements AutoCloseable {
  static final String STRING = "spark.cosmosCassandra.connectionString";
  static final String HOST = "spark.cassandra.connection.host";
  static final String FORMAT = "org.apache.spark.sql.cassandra";

  /** Its shared Cassandra is the plain server. */
  private final CosmosEmulator shared = CosmosEmulator.builder().tls(false).start();

  final CosmosEmulator a = CosmosEmulator.builder().separateData().tls(false).start();
  final CosmosEmulator b =
      CosmosEmulator.builder().behind(a).hostName("127.0.0.1").tls(false).start();
  final String keyspace = "servers_" + UUID.randomUUID().toString().substring(0, 8);
  private final Map<String, CqlSession> sessions = new LinkedHashMap<>();

  ThreeServers() {
    Map.of("plain", shared, "a", a, "b", b)
        .forEach((name, emulator) -> sessions.put(name, SparkFixture.backendSession(emulator)));
    for (CqlSession session : sessions.values()) {
      session.execute(
          "CREATE KEYSPACE "
              + keyspace
              + " WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}");
      session.execute("CREATE TABLE " + keyspace + ".t (id int PRIMARY KEY, value text)");
    }
    List.of(a, b).forEach(account -> account.setThroughput(keyspace, "t", 10_000));
  }

  String plainHost() {
    return "127.0.0.1:" + shared.backendAddress().getPort();
  }

  static Map<String, String> keysOf(CosmosEmulator account) {
    return Map.of(
        HOST,
        account.host() + ":" + account.port(),
        "spark.cassandra.auth.username",
        account.account(),
        "spark.cassandra.auth.password",
        account.key());
  }

  /** Leaves each table with one row, whose value is the server's name. */
  void reset() {
    sessions.forEach(
        (name, session) -> {
          session.execute("DELETE FROM " + keyspace + ".t WHERE id IN (0, 1)");
          session.execute("INSERT INTO " + keyspace + ".t (id, value) VALUES (1, ?)", name);
        });
  }

  void assertHold(String plain, String inA, String inB) {
    assertThat(Stream.of("plain", "a", "b").map(this::values)).containsExactly(plain, inA, inB);
  }

  Dataset<Row> read(SparkSession spark, Map<String, String> options) {
    return spark
        .read()
        .format(FORMAT)
        .option("keyspace", keyspace)
        .option("table", "t")
        .options(options)
        .load();
  }

  void overwrite(Dataset<Row> rows, Map<String, String> options) {
    rows.write()
        .format(FORMAT)
        .option("keyspace", keyspace)
        .option("table", "t")
        .option("confirm.truncate", true)
        .options(options)
        .mode("overwrite")
        .save();
  }

  private String values(String server) {
    return String.join(
        " ",
        new TreeSet<>(
            sessions
                .get(server)
                .execute("SELECT value FROM " + keyspace + ".t")
                .map(row -> row.getString(0))
                .all()));
  }

  @Override
  public void close() {
    sessions.get("plain").execute("DROP KEYSPACE " + keyspace);
    sessions.values().forEach(CqlSession::close);
    List.of(b, a, shared).forEach(CosmosEmulator::close);
  }
}
