package dev.cosmoscassandra.ambari.internal.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cosmoscassandra.ambari.internal.Edit;
import dev.cosmoscassandra.ambari.internal.SavedText;
import java.io.IOException;
import java.io.StringReader;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class DefaultsTextTest {
  @Provide
  Arbitrary<String> texts() {
    return Arbitraries.of(
            "spark.a",
            "spark.b",
            "spark.a x",
            " ",
            "\t",
            "=",
            ":",
            "\\",
            "\\\\",
            "#",
            "!",
            "\n",
            "\n",
            "\r\n",
            "\r",
            "\u00e9",
            "x")
        .list()
        .ofMaxSize(14)
        .map(parts -> String.join("", parts));
  }

  @Property(tries = 2000, seed = "1")
  void readsAndWritesAsSparkDoes(@ForAll("texts") String text, @ForAll("texts") String value)
      throws IOException {
    DefaultsText defaults = new DefaultsText(SavedText.of(text.getBytes(UTF_8), "test"), "test");
    Map<String, String> expected = load(text);
    assertThat(defaults.properties()).isEqualTo(expected);

    expected.remove("spark.b");
    expected.put("spark.a", value.trim());
    expected.put("spark.new", "1");
    assertThat(load(new String(defaults.edited(new Edit(expected, Map.of(), List.of())), UTF_8)))
        .isEqualTo(expected);
  }

  private static Map<String, String> load(String text) throws IOException {
    Properties properties = new Properties();
    properties.load(new StringReader(text));
    Map<String, String> values = new TreeMap<>();
    properties
        .stringPropertyNames()
        .forEach(key -> values.put(key, properties.getProperty(key).trim()));
    // Spark ignores a setting without a name.
    values.remove("");
    return values;
  }
}
