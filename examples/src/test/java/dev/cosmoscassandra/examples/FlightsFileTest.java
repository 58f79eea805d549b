package dev.cosmoscassandra.examples;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FlightsFileTest {
  private static final String HEADER = "DEST_COUNTRY_NAME,ORIGIN_COUNTRY_NAME,count\n";
  private static final String ROW = "Curaçao,\"Korea, South\",7\n";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        HEADER + ROW,
        "\uFEFF" + HEADER + ROW + "\n,,\n",
        "Flights\n\n" + HEADER + ROW,
        "count;year;origin_country_name;Dest_Country_Name\r\n7;2015;Korea, South; Curaçao \r\n",
        "DEST_COUNTRY_NAME\tORIGIN_COUNTRY_NAME\tcount\rCuraçao\tKorea, South\t7"
      })
  void findsTheColumnsByNameHoweverTheFileWasSaved(String text) throws IOException {
    assertThat(FlightsFile.read(write(text, UTF_8)).routes())
        .containsExactly(RowFactory.create("Curaçao", "Korea, South", 7L));
  }

  @Test
  void readsUtf16ByItsMarkAndGuessesNoOtherEncoding() throws IOException {
    assertThat(FlightsFile.read(write("\uFEFF" + HEADER + ROW, UTF_16LE)).routes())
        .containsExactly(RowFactory.create("Curaçao", "Korea, South", 7L));
    assertRefused(write(HEADER + ROW, UTF_16LE), "not UTF-8");
    assertRefused(write(HEADER + ROW, ISO_8859_1), "line 2 is not UTF-8");
  }

  @Test
  void addsUpARepeatedRouteAndSaysSo() throws IOException {
    FlightsFile file = FlightsFile.read(write(HEADER + "#A,B,1\nB,#A,2\n#A,B,4\n", UTF_8));
    assertThat(file.routes())
        .containsExactly(RowFactory.create("#A", "B", 5L), RowFactory.create("B", "#A", 2L));
    assertThat(file.notes()).singleElement().asString().contains("line 4", "added up");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          A,B,many       | needs a count
          A,B,-1         | needs a count
          A,B,1.234      | needs a count
          A,B,1,234      | has more fields
          A,B            | has no COUNT
          ,B,1           | has no DEST_COUNTRY_NAME
          A,"B,1         | has no COUNT
          A,"B"C",1      | has a stray quote
          """)
  void namesTheLineOfABadRow(String row, String problem) throws IOException {
    assertRefused(write(HEADER + ROW + "\n" + row + "\n" + ROW, UTF_8), "line 4 " + problem);
  }

  @Test
  void namesWhatIsWrongWithTheWholeFile() throws IOException {
    assertRefused(folder.resolve("absent.csv"), "no such file");
    assertRefused(folder, "a folder");
    assertRefused(write("", UTF_8), "empty");
    assertRefused(write(HEADER, UTF_8), "no rows");
    assertRefused(write("id,name\n1,A\n", UTF_8), "starts with 'id,name'");
    assertRefused(write("count," + HEADER + "1," + ROW, UTF_8), "two columns named COUNT");
  }

  private static void assertRefused(Path file, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> FlightsFile.read(file))
        .withMessageStartingWith("Cannot read " + file)
        .withMessageContaining(cause);
  }

  private Path write(String text, Charset charset) throws IOException {
    return Files.writeString(folder.resolve("flights.csv"), text, charset);
  }
}
