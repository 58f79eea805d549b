package dev.cosmoscassandra.emulator.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.datastax.oss.protocol.internal.Message;
import com.datastax.oss.protocol.internal.ProtocolConstants.FrameFlag;
import com.datastax.oss.protocol.internal.ProtocolConstants.Opcode;
import com.datastax.oss.protocol.internal.response.result.DefaultRows;
import com.datastax.oss.protocol.internal.response.result.RowsMetadata;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;

/** A response whose body stays encoded, so that rows pass through unread. */
public final class Reply {
  private static final byte[] CHARGE_KEY = "RequestCharge".getBytes(UTF_8);
  private static final int CHARGE_BYTES = 2 + 2 + CHARGE_KEY.length + 4 + Double.BYTES;
  private static final int RESPONSE = 0x80;

  private final int opcode;
  private final ByteBuf body;
  private final boolean reportsZeroCharge;

  private Reply(int opcode, ByteBuf body, boolean reportsZeroCharge) {
    this.opcode = opcode;
    this.body = body;
    this.reportsZeroCharge = reportsZeroCharge;
  }

  public static Reply of(Message message) {
    return ofFrame(Frames.encode(0, message));
  }

  /** Drops Cassandra's warnings and trace id, which describe Cassandra, not the service. */
  public static Reply ofFrame(ByteBuf frame) {
    ByteBuf body = frame.duplicate().skipBytes(Frames.HEADER_BYTES);
    if (Frames.hasFlag(frame, FrameFlag.TRACING)) {
      Frames.PRIMITIVES.readUuid(body);
    }
    if (Frames.hasFlag(frame, FrameFlag.WARNING)) {
      Frames.PRIMITIVES.readStringList(body);
    }
    return new Reply(Frames.opcode(frame), body.slice(), false);
  }

  public boolean isError() {
    return opcode == Opcode.ERROR;
  }

  public boolean isError(int code) {
    return isError() && body.getInt(0) == code;
  }

  public boolean isResult(int kind) {
    return opcode == Opcode.RESULT && body.getInt(0) == kind;
  }

  public int bytes() {
    return body.readableBytes();
  }

  /** The number of rows in a page. */
  public int rowCount() {
    ByteBuf rows = body.duplicate();
    readMetadata(rows);
    return rows.readInt();
  }

  /** A page with this one's columns, no rows, and the given paging state. */
  public Reply emptied(ByteBuffer pagingState) {
    RowsMetadata metadata = readMetadata(body.duplicate());
    return of(
        new DefaultRows(
            metadata.columnSpecs.isEmpty()
                ? new RowsMetadata(metadata.columnCount, pagingState, null, null)
                : new RowsMetadata(metadata.columnSpecs, pagingState, null, null),
            new ArrayDeque<>()));
  }

  /** This reply, with {@code RequestCharge} in its payload even if that is zero. */
  public Reply reportingZeroCharge() {
    return new Reply(opcode, body, true);
  }

  public Message decode() {
    return Frames.decode(toFrame(new UnpooledByteBufAllocator(false), 0, 0)).message;
  }

  /** The frame to send. A positive {@code charge} goes into its custom payload. */
  public ByteBuf toFrame(ByteBufAllocator allocator, int stream, double charge) {
    boolean charged = charge > 0 || reportsZeroCharge;
    int length = bytes() + (charged ? CHARGE_BYTES : 0);
    ByteBuf frame = allocator.buffer(Frames.HEADER_BYTES + length);
    frame.writeByte(RESPONSE | Frames.VERSION).writeByte(charged ? FrameFlag.CUSTOM_PAYLOAD : 0);
    frame.writeShort(stream).writeByte(opcode).writeInt(length);
    if (charged) {
      frame.writeShort(1).writeShort(CHARGE_KEY.length).writeBytes(CHARGE_KEY);
      frame.writeInt(Double.BYTES).writeDouble(charge);
    }
    return frame.writeBytes(body, 0, bytes());
  }

  private static RowsMetadata readMetadata(ByteBuf result) {
    return RowsMetadata.decode(
        result.skipBytes(Integer.BYTES), Frames.PRIMITIVES, false, Frames.VERSION);
  }
}
