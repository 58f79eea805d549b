package dev.cosmoscassandra.ambari.internal.rest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Only text is handled here: nothing connects. */
class AmbariAddressTest {
  @ParameterizedTest
  @CsvSource({
    "ambari.invalid, https://ambari.invalid/api/v1",
    "https://ambari.invalid/#/main/dashboard, https://ambari.invalid/api/v1",
    "https://ambari.invalid:8443/gateway/ambari/api/v1/clusters/c, https://ambari.invalid:8443/gateway/ambari/api/v1",
    "http://[::1]:8080/, http://[::1]:8080/api/v1"
  })
  void findsTheApi(String given, String api) {
    assertThat(AmbariAddress.api(given, false)).hasToString(api);
  }

  @ParameterizedTest
  @ValueSource(strings = {"http://ambari.invalid", "http://127.0.0.1.invalid"})
  void plainHttpBeyondLoopbackNeedsTheFlag(String url) {
    assertThatThrownBy(() -> AmbariAddress.api(url, false)).hasMessageContaining("--allow-http");
    assertThat(AmbariAddress.api(url, true)).hasToString(url + "/api/v1");
  }

  @Test
  void refusesAPasswordWithoutRepeatingIt() {
    assertThatThrownBy(() -> AmbariAddress.api("https://admin:hunter2@ambari.invalid", false))
        .hasMessageContaining("AMBARI_PASSWORD")
        .hasMessageNotContaining("hunter2");
  }
}
