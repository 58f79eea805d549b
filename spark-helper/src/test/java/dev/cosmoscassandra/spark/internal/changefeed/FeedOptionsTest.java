package dev.cosmoscassandra.spark.internal.changefeed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FeedOptionsTest {
  private static FeedOptions with(String key, String value) {
    Map<String, String> options =
        new HashMap<>(
            Map.of("keyspace", "k", "table", "t", "spark.cassandra.connection.host", "h"));
    options.put(key, value);
    return new FeedOptions(new CaseInsensitiveStringMap(options));
  }

  @ParameterizedTest
  @CsvSource({
    "Beginning, 1900-01-01 00:00:00",
    "now, 2024-06-01T00:00:00.000Z",
    "2024-01-31T12:00:00Z, 2024-01-31T12:00:00.000Z",
    "2024-01-31 12:00:00.5+02:00, 2024-01-31T10:00:00.500Z"
  })
  void theStartIsPutInTheServicesWords(String given, String sent) {
    assertThat(with("STARTFROM", given).startTime(Instant.parse("2024-06-01T00:00:00Z")))
        .isEqualTo(sent);
  }

  @ParameterizedTest
  @CsvSource({
    "startFrom, yesterday, startFrom=yesterday: give beginning",
    "startFrom, 2024-01-31 12:00:00, a time with its zone",
    "startFrom, 2999-01-01T00:00:00Z, in the future",
    "maxRowsPerTrigger, 0, maxRowsPerTrigger=0",
    "maxRowsPerTrigger, many, maxRowsPerTrigger=many",
    "startingOffsets, earliest, 'the option startingOffsets: the change feed''s options are keyspace, table, startFrom'",
    "table, '', without the option table"
  })
  void aBadOptionIsNamed(String key, String value, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> with(key, value))
        .withMessageContaining(message);
  }
}
