package dev.cosmoscassandra.releasedapi;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PublicApiTest {
  private static final String RELEASED =
      """
      package p;
      public class A implements Cloneable {
        public static final int LIMIT = 1;
        public java.util.List<String> names(int most) { return null; }
        protected void hook() {}
        void detail() {}
        public enum Colour { RED, GREEN }
        static class Hidden { public static class Deep {} }
      }
      """;

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "protected void hook() {}, '', false",
    "protected void hook, private void hook, false",
    "int most, long most, false",
    "List<String>, List<Object>, false",
    "LIMIT = 1, LIMIT = 2, false",
    "GREEN, BLUE, false",
    "public class A, public final class A, false",
    "implements Cloneable, '', false",
    "void detail() {}, '', true",
    "void detail, public void detail, true",
    "protected void hook, protected synchronized void hook, true",
    "Cloneable, 'Cloneable, java.util.RandomAccess', true",
    "GREEN, 'GREEN, BLUE', true",
    "class Deep, class Deeper, true"
  })
  void anEditKeepsEveryLineOnlyIfItKeepsEveryPromise(String before, String after, boolean keeps)
      throws IOException {
    assertThat(RELEASED).contains(before);
    assertThat(api(RELEASED.replace(before, after)).containsAll(api(RELEASED))).isEqualTo(keeps);
  }

  @Test
  void internalPackagesPromiseNothing() throws IOException {
    assertThat(api(RELEASED, "package p.internal.q; public class B {}")).isEqualTo(api(RELEASED));
  }

  private Set<String> api(String... sources) throws IOException {
    Path classes = Files.createTempDirectory(folder, "classes");
    for (int i = 0; i < sources.length; i++) {
      Path file = Files.writeString(classes.resolve((char) ('A' + i) + ".java"), sources[i]);
      assertThat(
              ToolProvider.findFirst("javac")
                  .orElseThrow()
                  .run(
                      System.out,
                      System.err,
                      "-proc:none",
                      "-cp",
                      classes.toString(),
                      "-d",
                      classes.toString(),
                      file.toString()))
          .isZero();
    }
    return PublicApi.of(classes);
  }
}
