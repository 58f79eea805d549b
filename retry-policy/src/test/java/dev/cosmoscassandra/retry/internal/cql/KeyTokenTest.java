package dev.cosmoscassandra.retry.internal.cql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.datastax.oss.driver.api.core.type.DataTypes;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class KeyTokenTest {
  @Test
  void itGivesTheTokensThatTheServiceHasPublished() {
    assertThat(
            Stream.of(405, 234)
                .map(
                    key ->
                        KeyToken.of(List.of(ByteBuffer.allocate(4).putInt(0, key)), DataTypes.INT)
                            .key()))
        .containsExactly(2976626013207263698L, 2601062599670757427L);
  }

  @Test
  void itOrdersTextAsThePublishedScansDo() {
    assertThat(
            Stream.of("b00300", "b03999", "b00023", "b00501", "b01001", "b02999")
                .map(key -> KeyToken.of(List.of(UTF_8.encode(key)), DataTypes.TEXT).key()))
        .isSorted()
        .doesNotHaveDuplicates();
  }
}
