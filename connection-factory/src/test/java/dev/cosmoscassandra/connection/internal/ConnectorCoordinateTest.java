package dev.cosmoscassandra.connection.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConnectorCoordinateTest {
  @ParameterizedTest
  @CsvSource({
    "3.0.3, 2.12, 3.0.1",
    "3.1.3, 2.12, 3.1.0",
    "3.2.1, 2.12, 3.2.0",
    "3.3.1.5.1.4, 2.12, 3.3.0",
    "3.3.1, 2.13, 3.4.1",
    "3.4.1, 2.12, 3.4.1",
    "3.5.7, 2.12, 3.5.1",
    "4.0.2, 2.13, 3.5.1"
  })
  void followsSparkAndScala(String spark, String scala, String connector) {
    assertThat(ConnectorCoordinate.of(spark, scala))
        .isEqualTo("com.datastax.spark:spark-cassandra-connector_" + scala + ":" + connector);
  }
}
