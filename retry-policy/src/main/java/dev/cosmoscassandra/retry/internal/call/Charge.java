package dev.cosmoscassandra.retry.internal.call;

import com.datastax.oss.driver.api.core.cql.ExecutionInfo;
import dev.cosmoscassandra.retry.internal.cql.RequestTraits;
import java.nio.ByteBuffer;

/** The RU of a reply. */
public final class Charge {
  private Charge() {}

  /** The service's figure, a big-endian double in the custom payload; NaN if it gave none. */
  public static double reported(ExecutionInfo info) {
    ByteBuffer bytes = info.getIncomingPayload().get("RequestCharge");
    if (bytes == null || bytes.remaining() != Double.BYTES) {
      return Double.NaN;
    }
    double charge = bytes.duplicate().getDouble();
    return charge >= 0 && !Double.isInfinite(charge) ? charge : Double.NaN;
  }

  /** A stand-in from the documented charges: 5.5 RU a write, 1 RU a read and 1 more for each KB. */
  static double guess(RequestTraits traits, int replyBytes) {
    return traits.isRead() ? 1 + Math.max(0, replyBytes) / 1024.0 : 5.5 * traits.statements();
  }
}
