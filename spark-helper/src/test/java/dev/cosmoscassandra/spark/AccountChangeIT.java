package dev.cosmoscassandra.spark;

import static com.datastax.spark.connector.japi.CassandraJavaUtil.javaFunctions;
import static dev.cosmoscassandra.spark.testing.SparkFixture.ID_AND_VALUE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.datastax.spark.connector.writer.SqlRowWriter;
import dev.cosmoscassandra.connection.CosmosCassandraConnectionFactory;
import dev.cosmoscassandra.connection.internal.ConnectorKeys;
import dev.cosmoscassandra.connection.internal.settings.Setting;
import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.spark.testing.SparkFixture;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Two accounts without TLS, so that nothing but the connection string tells them apart. */
class AccountChangeIT {
  private static final String KEY = Setting.CONNECTION_STRING.key();

  private final CosmosEmulator second = CosmosEmulator.builder().tls(false).start();
  private final SparkFixture cosmos =
      new SparkFixture()
          .on(CosmosEmulator.builder().tls(false))
          .set(ConnectorKeys.SSL_ENABLED, "false");

  @AfterEach
  void stop() {
    try (second) {
      cosmos.close();
    }
  }

  @Test
  void withThePluginTheNextWriteGoesToTheNewAccount() {
    startAndWriteTwoRows();

    cosmos.writer(cosmos.rows(3), "moved").option(KEY, second.connectionString()).save();
    assertRequests(2, 3);
    cosmos.write(cosmos.rows(2), "moved");
    assertRequests(4, 3);

    cosmos.spark().conf().set(KEY, second.connectionString());
    cosmos.write(cosmos.rows(4), "moved");
    assertRequests(4, 7);
    javaFunctions(cosmos.rows(5).javaRDD())
        .writerBuilder(cosmos.keyspace(), "moved", SqlRowWriter.Factory$.MODULE$)
        .saveToCassandra();
    assertRequests(4, 12);
  }

  @Test
  void withTheFactoryAloneTheWriteFailsUntilTheHostIsSetToo() {
    cosmos
        .withoutPlugin()
        .set(ConnectorKeys.FACTORY, CosmosCassandraConnectionFactory.class.getName());
    startAndWriteTwoRows();
    String address = second.host() + ":" + second.port();

    cosmos.spark().conf().set(KEY, second.connectionString());
    assertThatThrownBy(() -> cosmos.write(cosmos.rows(3), "moved"))
        .hasStackTraceContaining("without the plugin: set " + ConnectorKeys.HOST + "=" + address);
    assertRequests(2, 0);

    cosmos.spark().conf().set(ConnectorKeys.HOST, address);
    cosmos.write(cosmos.rows(3), "moved");
    assertRequests(2, 3);
  }

  private void startAndWriteTwoRows() {
    cosmos.start().createTable("moved", ID_AND_VALUE, 400);
    cosmos.write(cosmos.rows(2), "moved");
  }

  private void assertRequests(long toFirst, long toSecond) {
    assertThat(List.of(cosmos.counters("moved").requests(), second.counters().requests()))
        .containsExactly(toFirst, toSecond);
  }
}
