package dev.cosmoscassandra.emulator;

/**
 * The answer to a change feed read that the budget does not allow. Each counts as a refusal and
 * draws nothing. The service documents an empty page, but not the charge that it reports.
 */
public enum ThrottledFeed {
  /** An empty page that resumes at the same place, with a {@code RequestCharge} of 0. */
  ZERO_CHARGE,

  /** The same page with the charge of an empty one, so that it looks just like the tip. */
  LIKE_THE_TIP,

  /** The error that any other throttled read gets. */
  OVERLOADED
}
