package dev.cosmoscassandra.ambari.internal.rest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cosmoscassandra.ambari.internal.Fingerprint;
import dev.cosmoscassandra.ambari.internal.Problem;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What this tool writes in the tag of a version, so that Ambari's history is all that a rollback
 * needs: {@code version<time>-cosmos<format>-<over|as><number>[-<account>]}.
 *
 * @param rollback whether this is a copy of the version {@code other}, and not an apply over it
 * @param account the fingerprint of the connection string, which Ambari does not give back; or
 *     empty
 */
record Mark(boolean rollback, long other, String account) {
  private static final String FORMAT = "1";
  private static final Pattern OURS = Pattern.compile("version[0-9]+-cosmos([0-9]+)-(.*)");
  private static final Pattern FIELDS = Pattern.compile("(over|as)([0-9]{1,18})(?:-([0-9a-f]+))?");

  /** Empty for someone else's tag. */
  static Optional<Mark> of(String tag) {
    Matcher ours = OURS.matcher(tag);
    if (!ours.matches()) {
      return Optional.empty();
    }
    Matcher fields = FIELDS.matcher(ours.group(2));
    if (!ours.group(1).equals(FORMAT) || !fields.matches()) {
      throw new Problem(
          "Cannot read the tag " + tag + ": a newer ambari-config wrote it. Use that one");
    }
    return Optional.of(
        new Mark(
            fields.group(1).equals("as"),
            Long.parseLong(fields.group(2)),
            Objects.requireNonNullElse(fields.group(3), "")));
  }

  static String fingerprint(String connectionString) {
    return Fingerprint.of(connectionString.getBytes(UTF_8));
  }

  String newTag() {
    return "version"
        + System.currentTimeMillis()
        + "-cosmos"
        + FORMAT
        + (rollback ? "-as" : "-over")
        + other
        + (account.isEmpty() ? "" : "-" + account);
  }

  /** For people who read the history in Ambari. */
  String note() {
    return "ambari-config (format "
        + FORMAT
        + "): "
        + (rollback ? "rolled back the Cosmos DB settings" : "applied the Cosmos DB settings");
  }
}
