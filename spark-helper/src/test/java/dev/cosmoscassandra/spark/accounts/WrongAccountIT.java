package dev.cosmoscassandra.spark.accounts;

import static com.datastax.spark.connector.japi.CassandraJavaUtil.javaFunctions;
import static dev.cosmoscassandra.spark.accounts.ThreeServers.FORMAT;
import static dev.cosmoscassandra.spark.accounts.ThreeServers.HOST;
import static dev.cosmoscassandra.spark.accounts.ThreeServers.STRING;
import static dev.cosmoscassandra.spark.accounts.ThreeServers.keysOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.datastax.spark.connector.cql.AuthConf;
import com.datastax.spark.connector.cql.AuthConfFactory;
import com.datastax.spark.connector.cql.CassandraConnector;
import com.datastax.spark.connector.cql.PasswordAuthConf;
import com.datastax.spark.connector.writer.SqlRowWriter;
import dev.cosmoscassandra.connection.CosmosCassandraConnectionFactory;
import dev.cosmoscassandra.spark.CosmosCassandraPlugin;
import dev.cosmoscassandra.spark.testing.SparkFixture;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Every way to name a destination, against every other. Each test runs with the plugin and without.
 */
@ParameterizedClass
@ValueSource(booleans = {true, false})
class WrongAccountIT {
  private static final String FACTORY = "spark.cassandra.connection.factory";
  private static final String CATALOG = "com.datastax.spark.connector.datasource.CassandraCatalog";
  private static final Map<String, String> NONE = Map.of();

  @AutoClose private static final ThreeServers servers = new ThreeServers();

  @Parameter private boolean plugin;
  @TempDir private Path folder;
  private final Map<String, String> toB = Map.of(STRING, servers.b.connectionString());
  private final String table = servers.keyspace + ".t";
  private SparkSession spark;

  @AfterEach
  void stop() {
    spark.stop();
    CassandraConnector.evictCache();
  }

  @Test
  void aCopyFromTheStartUpHostGoesWhereTheWriteNamesAndSparesTheSource() throws IOException {
    start(
        Map.of(
            HOST,
            servers.plainHost(),
            "spark.hadoop.hadoop.security.credential.provider.path",
            SparkFixture.storeCredential(folder, "b", servers.b.connectionString())));
    spark.conf().set("second/" + STRING, servers.b.connectionString());
    spark.conf().set("third:" + servers.keyspace + "/" + STRING, servers.b.connectionString());

    for (Map<String, String> way :
        List.of(
            toB,
            keysOf(servers.b),
            Map.of("spark.cosmosCassandra.credentialAlias", "b"),
            Map.of("cluster", "second"),
            Map.of("cluster", "third"))) {
      servers.reset();
      servers.overwrite(servers.read(spark, NONE), way);
      servers.assertHold("plain", "a", "plain");
    }
  }

  @Test
  void anAccountsOwnKeysGiveWayToANarrowerConnectionStringAndCanBeNamedAgain() {
    start(keysOf(servers.a));
    servers.overwrite(servers.read(spark, NONE), toB);
    servers.assertHold("plain", "a", "a");

    // The option repeats the start-up value, and so looks like no change at all.
    spark.conf().set(STRING, servers.b.connectionString());
    servers.overwrite(row("new"), Map.of(HOST, keysOf(servers.a).get(HOST)));
    servers.assertHold("plain", "new", "a");

    javaFunctions(row("rdd").javaRDD())
        .writerBuilder(servers.keyspace, "t", SqlRowWriter.Factory$.MODULE$)
        .saveToCassandra();
    servers.assertHold("plain", "new", "a rdd");
  }

  @Test
  void twoAccountsOnOneAddressNeverShareASessionAndADataFrameStaysWithItsOwn() {
    start(Map.of(STRING, servers.a.connectionString()));
    Dataset<Row> fromA = servers.read(spark, NONE);
    fromA.createOrReplaceTempView("source");

    spark.conf().set(STRING, servers.b.connectionString());
    assertThat(spark.sql("SELECT (SELECT max(value) FROM source)").head().getString(0))
        .isEqualTo("a");
    servers.overwrite(fromA, NONE);
    servers.assertHold("plain", "a", "a");

    spark.conf().set(HOST, keysOf(servers.b).get(HOST));
    servers.overwrite(row("new"), NONE);
    servers.assertHold("plain", "a", "new");
  }

  @Test
  void aRunningStreamKeepsItsSink() throws Exception {
    start(Map.of(STRING, servers.a.connectionString()));
    Path input = Files.createDirectory(folder.resolve("input"));
    StreamingQuery query =
        spark
            .readStream()
            .text(input.toString())
            .selectExpr("0 AS id", "value")
            .writeStream()
            .format(FORMAT)
            .option("keyspace", servers.keyspace)
            .option("table", "t")
            .option("checkpointLocation", folder.resolve("checkpoint").toString())
            .start();

    spark.conf().set(STRING, servers.b.connectionString());
    Files.move(Files.writeString(folder.resolve("line"), "streamed"), input.resolve("line"));
    query.processAllAvailable();
    query.stop();

    servers.assertHold("plain", "a streamed", "b");
  }

  @Test
  void eachCatalogHasItsOwnServerAndAnOptionBeatsIt() throws Exception {
    start(Map.of(STRING, servers.a.connectionString()));
    List.of("plain", "old", "now")
        .forEach(name -> spark.conf().set("spark.sql.catalog." + name, CATALOG));
    spark.conf().set("spark.sql.catalog.plain." + HOST, servers.plainHost());
    spark.conf().set("old/" + STRING, servers.a.connectionString());
    spark.conf().set(STRING, servers.b.connectionString());

    spark.sql("INSERT INTO now." + table + " SELECT 0 AS id, value FROM old." + table);
    servers.assertHold("plain", "a", "a b");
    row("new").writeTo("plain." + table).options(toB).append();
    servers.assertHold("plain", "a", "b new");

    spark.conf().set(STRING, servers.a.connectionString());
    assertThatThrownBy(
            () -> spark.sql("INSERT INTO now." + table + " SELECT 0 AS id, 'lost' AS value"))
        .hasStackTraceContaining("Declare a catalog for each");
    assertThatThrownBy(() -> spark.sql("DROP TABLE now." + table))
        .hasStackTraceContaining("Declare a catalog for each");
    assertThatThrownBy(
            () ->
                row("lost")
                    .write()
                    .format(FORMAT)
                    .partitionBy("id")
                    .options(toB)
                    .option("confirm.truncate", true)
                    .mode("overwrite")
                    .saveAsTable("old." + table))
        .hasStackTraceContaining("Declare a catalog for each");
    spark.conf().set("spark.sql.catalog.plain." + HOST, keysOf(servers.a).get(HOST));
    assertThatThrownBy(() -> row("lost").writeTo("plain." + table).append())
        .hasStackTraceContaining("Declare a catalog for each");
    servers.assertHold("plain", "a", "b new");
  }

  @Test
  void aWriteRefreshesACachedTable() {
    start(Map.of(STRING, servers.a.connectionString(), "spark.sql.catalog.cached", CATALOG));
    spark.sql("CACHE TABLE cached." + table);

    spark.sql("INSERT INTO cached." + table + " SELECT 0 AS id, 'new' AS value");

    assertThat(spark.table("cached." + table).collectAsList()).hasSize(2);
  }

  @Test
  void aDataFrameOrConnectorForTheStartUpHostStaysThereWhenTheSessionNamesAnAccount() {
    start(
        Map.of(
            HOST,
            servers.plainHost(),
            FACTORY,
            "com.datastax.spark.connector.cql.DefaultConnectionFactory"));
    Dataset<Row> source = servers.read(spark, NONE);
    String ours = CosmosCassandraConnectionFactory.class.getName();
    spark.conf().set(FACTORY, ours);
    spark.conf().set(STRING, servers.b.connectionString());

    servers.overwrite(source, NONE);
    servers.assertHold("plain", "a", "plain");

    CassandraConnector.apply(new SparkConf(false).set(HOST, servers.plainHost()).set(FACTORY, ours))
        .jWithSessionDo(session -> session.execute("DELETE FROM " + table + " WHERE id = 1"));
    servers.assertHold("", "a", "plain");
    assertThatThrownBy(
            () ->
                CassandraConnector.apply(
                    spark
                        .sparkContext()
                        .getConf()
                        .set(HOST, servers.plainHost())
                        .set(FACTORY, ours)))
        .hasMessageContaining("Cannot tell where");
  }

  @Test
  void whatCannotBeToldIsRefusedBeforeAnyRequest() {
    start(Map.of(STRING, servers.a.connectionString()));
    assertThatThrownBy(
            () ->
                servers.overwrite(
                    row("lost"),
                    Map.of(HOST, servers.plainHost(), STRING, servers.b.connectionString())))
        .hasMessageContainingAll("Cannot tell where to connect", servers.plainHost())
        .hasMessageNotContaining(servers.b.key());
    assertThatThrownBy(
            () ->
                servers.overwrite(
                    row("lost"),
                    Map.of(
                        FACTORY,
                        "com.datastax.spark.connector.cql.DefaultConnectionFactory",
                        STRING,
                        servers.b.connectionString())))
        .hasMessageContaining("would ignore it");

    SparkSession other = spark.newSession();
    other.conf().set(STRING, servers.b.connectionString());
    assertThatThrownBy(() -> servers.overwrite(other.sql("SELECT 0 AS id, 'lost' AS value"), NONE))
        .hasStackTraceContaining("setActiveSession");

    servers.assertHold("plain", "a", "b");
  }

  @Test
  void aDriverProfileOrAnAuthenticationFactoryOfTheUsersDoesNotHideTheOption() throws IOException {
    Path profile =
        Files.writeString(
            folder.resolve("driver.conf"),
            "datastax-java-driver { basic.contact-points = [\"%s\"], basic.load-balancing-policy.local-datacenter = datacenter1, basic.request.timeout = 1 minute, advanced.netty.daemon = true }"
                .formatted(servers.plainHost()));
    start(
        Map.of(
            "spark.cassandra.connection.config.profile.path",
            profile.toUri().toString(),
            "spark.cassandra.auth.conf.factory",
            OwnCredentials.class.getName(),
            OwnCredentials.KEY,
            servers.a.key()));

    servers.overwrite(servers.read(spark, NONE), toB);
    servers.overwrite(row("new"), Map.of(HOST, keysOf(servers.a).get(HOST)));

    servers.assertHold("plain", "new", "plain");
  }

  /**
   * With a setting of its own, which the connector accepts only because the factory declares it.
   */
  public static final class OwnCredentials implements AuthConfFactory {
    static final String KEY = "spark.cassandra.auth.own";

    @Override
    public AuthConf authConf(SparkConf conf) {
      return new PasswordAuthConf("emulator", conf.get(KEY));
    }

    @Override
    public scala.collection.immutable.Set<String> properties() {
      return new scala.collection.immutable.Set.Set1<>(KEY);
    }
  }

  private Dataset<Row> row(String value) {
    return spark.range(1).select(functions.lit(0).as("id"), functions.lit(value).as("value"));
  }

  private void start(Map<String, String> settings) {
    servers.reset();
    SparkConf conf =
        new SparkConf(false)
            .setMaster("local[2]")
            .setAppName("accounts")
            .set("spark.ui.enabled", "false")
            .set("spark.driver.host", "127.0.0.1")
            .set("spark.sql.warehouse.dir", folder.resolve("warehouse").toString())
            .set("spark.cassandra.connection.ssl.enabled", "false")
            .set("spark.cassandra.connection.remoteConnectionsPerExecutor", "1")
            .set("spark.cassandra.connection.timeoutMS", "30000");
    if (plugin) {
      conf.set("spark.plugins", CosmosCassandraPlugin.class.getName());
    } else {
      conf.set(FACTORY, CosmosCassandraConnectionFactory.class.getName());
    }
    settings.forEach(conf::set);
    spark = SparkSession.builder().config(conf).getOrCreate();
  }
}
