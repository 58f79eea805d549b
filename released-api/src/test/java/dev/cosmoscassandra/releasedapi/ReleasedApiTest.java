package dev.cosmoscassandra.releasedapi;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SortedSet;
import java.util.TreeSet;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Compares each published module with its list in this module's folder. At a release, {@code
 * -Dapi.release} adds what is new to the lists. It never takes a line out.
 */
class ReleasedApiTest {
  @ParameterizedTest
  @ValueSource(
      strings = {"emulator", "retry-policy", "connection-factory", "spark-helper", "ambari-config"})
  void everythingReleasedIsStillThere(String module) throws IOException {
    Path list = Path.of(module + ".txt");
    SortedSet<String> offered = PublicApi.of(Path.of("..", module, "target", "classes"));
    SortedSet<String> missing = new TreeSet<>(Files.readAllLines(list));
    missing.removeAll(offered);

    assertThat(missing)
        .withFailMessage(
            "%s has removed or changed released API. Put it back:%n  %s",
            module, String.join("\n  ", missing))
        .isEmpty();

    if (Boolean.getBoolean("api.release")) {
      Files.writeString(list, String.join("\n", offered) + "\n");
    }
  }
}
