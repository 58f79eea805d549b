package dev.cosmoscassandra.spark.internal.changefeed;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.Serializable;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The name of the rows that were staged for one offset. Two runs that overlap on a checkpoint both
 * stage the same number, with different rows, so the name includes the run.
 */
final class Stage implements Serializable {
  /** Where a new stream is, before it has staged anything. */
  static final Stage NONE = new Stage(0, null);

  private static final long serialVersionUID = 1;
  private static final String RUN = "[0-9a-f-]+";
  private static final Pattern FOLDER = Pattern.compile("([0-9]{1,18})(?:-(" + RUN + "))?");

  /** Counts from 1 through the life of a checkpoint. */
  final long number;

  /** Null in format 1, which did not tell runs apart. */
  final @Nullable String run;

  Stage(long number, @Nullable String run) {
    this.number = number;
    this.run = run;
  }

  /** A stage whose run is a field of a stored object. */
  static Stage stored(long number, JsonNode run) {
    if (run.isTextual() && !run.asText().matches(RUN)) {
      throw StoredJson.foreign(null);
    }
    return new Stage(number, run.textValue());
  }

  static Optional<Stage> ofFolder(String name) {
    Matcher parts = FOLDER.matcher(name);
    return parts.matches()
        ? Optional.of(new Stage(Long.parseLong(parts.group(1)), parts.group(2)))
        : Optional.empty();
  }

  Stage next(String byRun) {
    return new Stage(number + 1, byRun);
  }

  boolean isOfSameRun(Stage other) {
    return Objects.equals(run, other.run);
  }

  String folder() {
    return run == null ? String.valueOf(number) : number + "-" + run;
  }
}
