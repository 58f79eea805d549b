package dev.cosmoscassandra.emulator;

import java.time.Duration;

/** Checks that fail with the setting's name, the value and what is allowed. */
final class Arguments {
  private static final Duration LONGEST = Duration.ofDays(365);

  private Arguments() {}

  static void check(boolean valid, String setting, Object value, String allowed) {
    if (!valid) {
      throw new IllegalArgumentException(
          "Cannot set " + setting + " to " + value + ": it must be " + allowed);
    }
  }

  static Duration duration(String setting, Duration value) {
    check(
        !value.isNegative() && value.compareTo(LONGEST) <= 0,
        setting,
        value,
        "from zero to a year");
    return value;
  }

  static String dnsName(String setting, String value) {
    check(value.matches("[A-Za-z0-9*._-]{1,253}"), setting, value, "a DNS name");
    return value;
  }
}
