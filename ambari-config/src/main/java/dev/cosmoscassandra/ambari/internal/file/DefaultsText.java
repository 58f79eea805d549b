package dev.cosmoscassandra.ambari.internal.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cosmoscassandra.ambari.internal.Edit;
import dev.cosmoscassandra.ambari.internal.Problem;
import dev.cosmoscassandra.ambari.internal.SavedText;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The text of a spark-defaults.conf, which Spark reads as {@link Properties} in UTF-8. It is held
 * as one character for each byte, so that lines which do not change keep their bytes in any code
 * page.
 */
public final class DefaultsText {
  private static final Pattern PHYSICAL_LINE = Pattern.compile("[^\r\n]*(\r\n|\r|\n)|[^\r\n]+");
  private static final Pattern LINE_END = Pattern.compile("\r\n|\r|\n");

  /** A line that holds only a backslash starts no setting, so a comment may follow it. */
  private static final Pattern COMMENT = Pattern.compile("([ \t\f]*\\\\(\r\n|\r|\n))*[ \t\f]*[#!]");

  private static final Pattern HEAD =
      Pattern.compile("([ \t]*)[\\w.<>/-]++([ \t]*[=:][ \t]*|[ \t]++(?![\\\\\r\n]))");
  private static final Pattern INVISIBLE = Pattern.compile("[\\p{Z}\\p{Cf}&&[^ ]]");

  /** A setting with its continuation lines, or else a comment or blank line, which has no key. */
  private record Line(String text, @Nullable String key, String value) {}

  private final String name;
  private final String lineEnd;
  private final List<Line> lines = new ArrayList<>();

  DefaultsText(SavedText saved, String name) {
    this.name = name;
    String text = saved.decoded(ISO_8859_1);
    Matcher end = LINE_END.matcher(text);
    lineEnd = end.find() ? end.group() : "\n";
    String pending = "";
    int number = 0;
    for (Matcher physical = PHYSICAL_LINE.matcher(text); physical.find(); ) {
      number++;
      pending += physical.group();
      if (!continues(pending) || physical.end() == text.length()) {
        lines.add(parse(pending, number));
        pending = "";
      }
    }
  }

  /** One setting as Spark reads it back, without a line end. */
  public static String format(String key, String value) {
    return format(key, " ", value);
  }

  /** What Spark would see: the last of a key's lines counts. */
  Map<String, String> properties() {
    Map<String, String> properties = new LinkedHashMap<>();
    for (Line line : lines) {
      if (line.key() != null) {
        properties.put(line.key(), line.value());
      }
    }
    return properties;
  }

  /** The file with changed settings in their places, and new ones at the end. */
  byte[] edited(Edit edit) {
    Map<String, String> before = properties();
    Map<String, String> changed = new LinkedHashMap<>(edit.properties());
    changed.entrySet().removeAll(before.entrySet());
    Map<String, String> successors = new HashMap<>();
    edit.formerKeys().forEach((key, former) -> successors.put(former, key));
    Map<String, Integer> lastLines = new HashMap<>();
    for (int i = 0; i < lines.size(); i++) {
      lastLines.put(lines.get(i).key(), i);
    }

    StringBuilder out = new StringBuilder();
    String last = "";
    for (int i = 0; i < lines.size(); i++) {
      Line line = lines.get(i);
      String key = line.key();
      if (key == null || Objects.equals(before.get(key), edit.properties().get(key))) {
        last = line.text();
        out.append(last);
      } else if (Objects.equals(lastLines.get(key), i)) {
        // Its earlier lines go, or they would come into force or keep an old secret.
        String nextKey = successors.getOrDefault(key, key);
        String value = changed.remove(nextKey);
        if (value != null) {
          last = rewritten(line.text(), nextKey, value);
          out.append(last);
        }
      }
    }
    if (!changed.isEmpty()) {
      out.append(last.isEmpty() || last.endsWith("\n") || last.endsWith("\r") ? "" : lineEnd);
      // A backslash at the end of the file would swallow the first new line.
      out.append(continues(last) ? (last.endsWith("\r") ? "\r" : lineEnd) : "");
      changed.forEach((key, value) -> out.append(rewritten("", key, value)));
    }
    byte[] bytes = out.toString().getBytes(ISO_8859_1);
    if (!load(out.toString()).equals(edit.properties())) {
      throw new Problem(
          "Cannot edit "
              + name
              + ": Spark would read the result differently. Look for a stray backslash at the end of a line");
    }
    return bytes;
  }

  /** A line with the indent and separator of the one that it replaces. */
  private String rewritten(String old, String key, String value) {
    if (value.indexOf(0xfffd) >= 0) {
      throw new Problem(
          "Cannot change "
              + key
              + " in "
              + name
              + ": its value is not in UTF-8. Save the file as UTF-8");
    }
    Matcher head = HEAD.matcher(old);
    String text =
        head.lookingAt() ? head.group(1) + format(key, head.group(2), value) : format(key, value);
    return new String(text.getBytes(UTF_8), ISO_8859_1) + lineEnd;
  }

  private static String format(String key, String separator, String value) {
    return escaped(key).replaceAll("[ =:#!]", "\\\\$0")
        + separator
        + escaped(value).replaceFirst("^[=:]", "\\\\$0");
  }

  private static String escaped(String text) {
    return text.replace("\\", "\\\\").replace("\n", "\\n").replace("\r", "\\r");
  }

  private Line parse(String text, int number) {
    Map<String, String> read;
    try {
      read = load(text);
    } catch (IllegalArgumentException e) {
      throw new Problem(
          "Cannot read "
              + name
              + ", and nor can Spark: line "
              + number
              + " has \\u without four hexadecimal digits. Double each backslash in a Windows path",
          e);
    }
    if (read.isEmpty()) {
      return new Line(text, null, "");
    }
    Map.Entry<String, String> entry = read.entrySet().iterator().next();
    if (entry.getKey().contains("spark.") && INVISIBLE.matcher(entry.getKey()).find()) {
      throw new Problem(
          "Cannot read "
              + name
              + ": line "
              + number
              + " has a non-breaking space or an invisible character, which Spark takes as part of the key. Type the line again");
    }
    return new Line(text, entry.getKey(), entry.getValue());
  }

  private static Map<String, String> load(String text) {
    Properties properties = new Properties();
    try {
      properties.load(new StringReader(new String(text.getBytes(ISO_8859_1), UTF_8)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    Map<String, String> values = new HashMap<>();
    properties.forEach((key, value) -> values.put(key.toString(), value.toString().trim()));
    // A lone backslash at the end of the text reads as a setting without a name.
    values.remove("");
    return values;
  }

  /** Whether it ends in an odd number of backslashes, outside a comment. */
  private static boolean continues(String text) {
    String bare = text.replaceFirst("(\r\n|\r|\n)\\z", "");
    int backslashes = bare.length() - bare.replaceFirst("\\\\+\\z", "").length();
    return backslashes % 2 == 1 && !COMMENT.matcher(text).lookingAt();
  }
}
