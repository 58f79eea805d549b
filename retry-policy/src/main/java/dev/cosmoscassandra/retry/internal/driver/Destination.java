package dev.cosmoscassandra.retry.internal.driver;

import dev.cosmoscassandra.retry.internal.ConnectionString;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The server that a session talks to, and how its regions are to be used. */
public final class Destination {
  private final String address;
  private final boolean account;
  private final List<String> preferredRegions;
  private final boolean multiRegionWrites;

  /**
   * Describes one.
   *
   * @param address host and port, which name it in errors and identify its budgets
   * @param account whether it is known to be Cosmos; if not, {@link AccountSigns} decides
   */
  public Destination(
      String address, boolean account, List<String> preferredRegions, boolean multiRegionWrites) {
    this.address = address;
    this.account = account;
    this.preferredRegions = Collections.unmodifiableList(new ArrayList<>(preferredRegions));
    this.multiRegionWrites = multiRegionWrites;
  }

  /** Equal for two spellings of a region: the portal says West US, and the command line westus. */
  public static String regionKey(@Nullable String region) {
    return String.valueOf(region).replace(" ", "").toLowerCase(Locale.ROOT);
  }

  /**
   * The service documents v4 alone, but has been seen to accept versions that it does not speak.
   */
  boolean needsProtocolFour() {
    return account || address.endsWith(":" + ConnectionString.COSMOS_PORT);
  }

  String address() {
    return address;
  }

  boolean isKnownAccount() {
    return account;
  }

  List<String> preferredRegions() {
    return preferredRegions;
  }

  boolean multiRegionWrites() {
    return multiRegionWrites;
  }
}
