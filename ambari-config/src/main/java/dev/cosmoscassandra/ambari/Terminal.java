package dev.cosmoscassandra.ambari;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cosmoscassandra.ambari.internal.Problem;
import dev.cosmoscassandra.ambari.internal.SavedText;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The process's surroundings.
 *
 * @param prompt asks for a password without showing it; empty if there is nobody to ask
 */
record Terminal(
    Map<String, String> environment,
    PrintWriter out,
    PrintWriter err,
    Function<String, Optional<String>> prompt) {
  static Terminal system() {
    return new Terminal(
        System.getenv(),
        new PrintWriter(new OutputStreamWriter(System.out, UTF_8), true),
        new PrintWriter(new OutputStreamWriter(System.err, UTF_8), true),
        question ->
            Optional.ofNullable(System.console())
                .map(console -> console.readPassword("%s", question))
                .map(String::new));
  }

  /** A secret from the file that an option names, or else from a variable. */
  Optional<String> secret(String option, @Nullable Path file, String variable) {
    if (file == null) {
      return Optional.ofNullable(environment.get(variable)).filter(text -> !text.isBlank());
    }
    String name = "the file in " + option;
    try {
      String text = SavedText.of(Files.readAllBytes(file), name).decoded(UTF_8);
      if (text.isBlank()) {
        throw new Problem("Cannot use " + name + ": it is empty");
      }
      return Optional.of(text.replaceAll("\\A[\r\n]+|[\r\n]+\\z", ""));
    } catch (IOException e) {
      throw Problem.ofFile("Cannot read " + name, e);
    }
  }

  /** On standard error, so that what {@code render} prints can be piped. */
  void notes(List<String> notes) {
    notes.forEach(note -> err.println("Note: " + note));
  }
}
