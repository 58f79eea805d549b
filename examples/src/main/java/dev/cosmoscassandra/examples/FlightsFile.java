package dev.cosmoscassandra.examples;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toList;

import com.univocity.parsers.common.TextParsingException;
import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import com.univocity.parsers.csv.UnescapedQuoteHandling;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.nio.file.attribute.BasicFileAttributes;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;

/** The routes in a CSV file, read without Spark so that a bad file is refused at once. */
public final class FlightsFile {
  private static final List<String> COLUMNS =
      Arrays.asList("DEST_COUNTRY_NAME", "ORIGIN_COUNTRY_NAME", "COUNT");
  private static final String HEADER = "DEST_COUNTRY_NAME,ORIGIN_COUNTRY_NAME,count";
  private static final int MOST_BYTES = 20_000_000;
  private static final int MOST_TITLE_LINES = 10;
  // Well within the service's 2,048 bytes for a partition key.
  private static final int LONGEST_NAME = 200;

  private final Map<List<String>, Long> flights = new LinkedHashMap<>();
  private final List<String> notes = new ArrayList<>();

  private FlightsFile() {}

  /** Checks the file that {@code arguments} names, and prints nothing if it is good. */
  public static void main(String[] arguments) {
    readOrExit(arguments);
  }

  static FlightsFile readOrExit(String[] arguments) {
    try {
      if (arguments.length != 1) {
        throw new IllegalArgumentException("Give one argument: a CSV file of " + HEADER);
      }
      return read(Paths.get(arguments[0]));
    } catch (IllegalArgumentException e) {
      System.err.println(e.getMessage());
      System.exit(2);
      throw e;
    }
  }

  /** Throws {@link IllegalArgumentException}, with the cause and the line, for a bad file. */
  static FlightsFile read(Path path) {
    try {
      FlightsFile file = new FlightsFile();
      file.parse(text(path).split("\r\n|\r|\n", -1));
      return file;
    } catch (NoSuchFileException e) {
      throw unreadable(path, "there is no such file", e);
    } catch (AccessDeniedException e) {
      throw unreadable(path, "permission is denied", e);
    } catch (IOException e) {
      throw unreadable(path, String.valueOf(e.getMessage()), e);
    }
  }

  /** Destination, origin and flights: one row for each route. */
  List<Row> routes() {
    List<Row> rows = new ArrayList<>();
    flights.forEach(
        (route, count) -> rows.add(RowFactory.create(route.get(0), route.get(1), count)));
    return rows;
  }

  /** What was skipped or merged. */
  List<String> notes() {
    return Collections.unmodifiableList(notes);
  }

  private static String text(Path path) throws IOException {
    BasicFileAttributes file = Files.readAttributes(path, BasicFileAttributes.class);
    require(!file.isDirectory(), "it is a folder. Name a CSV file");
    require(file.isRegularFile(), "it is a pipe or a device. Save it as a file first");
    require(file.size() <= MOST_BYTES, "it is over 20 MB, which is too much for this example");
    byte[] bytes = Files.readAllBytes(path);
    // A UTF-16 byte-order mark starts with FE or FF, which UTF-8 never uses.
    boolean wide = bytes.length > 0 && (bytes[0] & 0xfe) == 0xfe;
    String text = new String(bytes, wide ? UTF_16 : UTF_8).replace("\uFEFF", "");
    require(text.indexOf('\0') < 0, "it is not UTF-8 text. Save it as CSV UTF-8");
    require(!StringUtils.isBlank(text), "it is empty");
    return Normalizer.normalize(text, Normalizer.Form.NFC).replace('\u00A0', ' ');
  }

  private void parse(String[] lines) throws IOException {
    for (int line = 0; line < Math.min(lines.length, MOST_TITLE_LINES + 1); line++) {
      for (char separator : ",;\t|".toCharArray()) {
        CsvParser parser = parser(separator);
        List<String> header = header(parser, lines[line]);
        if (header.containsAll(COLUMNS)) {
          if (line > 0) {
            notes.add("Skipped what is above the header on line " + (line + 1) + ".");
          }
          parseRows(parser, header, lines, line + 1);
          return;
        }
      }
    }
    throw new IOException(
        "it needs a header with the columns " + HEADER + ", but starts with " + quote(lines[0]));
  }

  private void parseRows(CsvParser parser, List<String> header, String[] lines, int first)
      throws IOException {
    for (String column : COLUMNS) {
      require(Collections.frequency(header, column) == 1, "it has two columns named " + column);
    }
    List<Integer> repeats = new ArrayList<>();
    for (int line = first; line < lines.length; line++) {
      try {
        List<String> cells = cells(parser, lines[line]);
        if (!cells.isEmpty() && !add(header, cells)) {
          repeats.add(line + 1);
        }
      } catch (IOException e) {
        throw new IOException(
            "line " + (line + 1) + " " + e.getMessage() + ": " + quote(lines[line]), e);
      }
    }
    require(!flights.isEmpty(), "it has a header but no rows");
    if (!repeats.isEmpty()) {
      notes.add(
          "Rows that repeat a route: "
              + repeats.size()
              + ", the first on line "
              + repeats.get(0)
              + ". Their counts were added up.");
    }
  }

  /** Returns whether the route is new. A repeat would overwrite its row, so it is summed here. */
  private boolean add(List<String> header, List<String> cells) throws IOException {
    require(
        cells.size() <= header.size(),
        "has more fields than the header (quote a name that holds the separator)");
    List<String> values = new ArrayList<>();
    for (String column : COLUMNS) {
      int index = header.indexOf(column);
      String value = index < cells.size() ? cells.get(index) : "";
      require(!value.isEmpty(), "has no " + column);
      require(value.indexOf('\uFFFD') < 0, "is not UTF-8 (save the file as CSV UTF-8)");
      require(
          value.length() <= LONGEST_NAME, "has over " + LONGEST_NAME + " characters in " + column);
      values.add(value);
    }
    // "1,234" and "1.234" mean different numbers in different countries. Twelve digits cannot
    // overflow a sum.
    require(
        values.get(2).matches("[0-9]{1,12}"),
        "needs a count of 1 to 12 digits, without sign or separator");
    List<String> route = values.subList(0, 2);
    boolean isNew = !flights.containsKey(route);
    flights.merge(route, Long.parseLong(values.get(2)), Long::sum);
    return isNew;
  }

  private static List<String> header(CsvParser parser, String line) {
    try {
      return cells(parser, line).stream()
          .map(name -> name.toUpperCase(Locale.ROOT))
          .collect(toList());
    } catch (IOException e) {
      return Collections.emptyList(); // a title, or another separator
    }
  }

  /** One line at a time, so that a stray quote cannot swallow the rows after it. */
  private static List<String> cells(CsvParser parser, String line) throws IOException {
    List<String> cells = new ArrayList<>();
    try {
      String[] parsed = parser.parseLine(line);
      if (parsed != null) {
        Arrays.stream(parsed).map(StringUtils::trimToEmpty).forEach(cells::add);
      }
    } catch (TextParsingException e) {
      throw new IOException("has a stray quote or too many fields", e);
    }
    while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
      cells.remove(cells.size() - 1);
    }
    return cells;
  }

  private static CsvParser parser(char separator) {
    CsvParserSettings settings = new CsvParserSettings();
    settings.getFormat().setDelimiter(separator);
    settings.getFormat().setComment('\0');
    settings.setMaxCharsPerColumn(-1);
    settings.setUnescapedQuoteHandling(UnescapedQuoteHandling.RAISE_ERROR);
    return new CsvParser(settings);
  }

  private static void require(boolean condition, String problem) throws IOException {
    if (!condition) {
      throw new IOException(problem);
    }
  }

  private static String quote(String line) {
    return "'" + StringUtils.abbreviate(line, 80).replaceAll("\\p{Cc}", " ") + "'";
  }

  private static IllegalArgumentException unreadable(Path path, String why, IOException cause) {
    return new IllegalArgumentException("Cannot read " + path + ": " + why + ".", cause);
  }
}
