package dev.cosmoscassandra.releasedapi;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;

/**
 * Lists the public and protected API in a folder of classes, outside {@code internal} packages.
 *
 * <p>Each type, supertype and member is a line of its own, so an addition leaves every other line
 * as it was. It asks {@code javap}, which unlike reflection needs none of the classes'
 * dependencies.
 */
final class PublicApi {
  private static final Pattern TYPE =
      Pattern.compile("(public (?:\\w+ )*?(?:class|interface)) ([\\w.$]+)(.*) \\{");

  private PublicApi() {}

  static SortedSet<String> of(Path classes) throws IOException {
    SortedSet<String> api = new TreeSet<>();
    List<String> visibleTypes = new ArrayList<>();
    String type = null;
    for (String line : javap(classes)) {
      Matcher declaration = TYPE.matcher(line);
      if (declaration.matches() && isReachable(declaration.group(2), visibleTypes)) {
        type = declaration.group(2);
        visibleTypes.add(type);
        api.add(type + ": " + declaration.group(1));
        for (String part : parametersAndSupertypes(declaration.group(3))) {
          api.add(type + ": " + (part.startsWith("<") ? "takes " : "is a ") + part);
        }
      } else if (!line.startsWith(" ")) {
        type = null;
      } else if (type != null) {
        // These modifiers say how a member works, and make no promise to a caller.
        api.add(
            type + ": " + line.strip().replaceAll("\\b(synchronized|volatile|transient) |;$", ""));
      }
    }
    return api;
  }

  /** A nested type is reachable only if the type around it is. */
  private static boolean isReachable(String type, List<String> visibleTypes) {
    return !type.contains("$") || visibleTypes.contains(type.substring(0, type.lastIndexOf('$')));
  }

  /** Splits the rest of a declaration at the commas and spaces that are outside angle brackets. */
  private static List<String> parametersAndSupertypes(String text) {
    List<String> parts = new ArrayList<>();
    int depth = 0;
    int start = 0;
    for (int i = 0; i <= text.length(); i++) {
      char next = i < text.length() ? text.charAt(i) : ' ';
      if (next == '<' || next == '>') {
        depth += next == '<' ? 1 : -1;
      } else if (depth == 0 && (next == ' ' || next == ',')) {
        parts.add(text.substring(start, i));
        start = i + 1;
      }
    }
    parts.removeAll(List.of("", "extends", "implements", "java.lang.Object"));
    return parts;
  }

  private static List<String> javap(Path classes) throws IOException {
    List<String> arguments = new ArrayList<>(List.of("-protected", "-constants"));
    try (Stream<Path> files = Files.walk(classes)) {
      files
          .filter(
              file -> !classes.relativize(file).toString().matches(".*[/\\\\]internal[/\\\\].*"))
          .map(Path::toString)
          .filter(name -> name.endsWith(".class"))
          // A shorter name first, so that each type comes before those nested in it.
          .sorted((a, b) -> Integer.compare(a.length(), b.length()))
          .forEach(arguments::add);
    }
    StringWriter output = new StringWriter();
    PrintWriter writer = new PrintWriter(output);
    int status =
        ToolProvider.findFirst("javap")
            .orElseThrow()
            .run(writer, writer, arguments.toArray(String[]::new));
    if (status != 0) {
      throw new IOException("Cannot read the classes in " + classes + ": " + output);
    }
    return output.toString().lines().toList();
  }
}
