package dev.cosmoscassandra.emulator.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.datastax.oss.protocol.internal.PrimitiveCodec;
import com.datastax.oss.protocol.internal.ProtocolConstants;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** The protocol's primitive types on a Netty buffer. Values that are read share its memory. */
final class ByteBufCodec implements PrimitiveCodec<ByteBuf> {
  private static final int NULL = -1;
  private static final int UNSET = -2;

  @Override
  public ByteBuf allocate(int size) {
    return Unpooled.wrappedBuffer(new byte[size]).clear();
  }

  @Override
  public void release(ByteBuf buffer) {
    buffer.release();
  }

  @Override
  public int sizeOf(ByteBuf buffer) {
    return buffer.readableBytes();
  }

  @Override
  public ByteBuf concat(ByteBuf left, ByteBuf right) {
    return Unpooled.wrappedBuffer(left, right);
  }

  @Override
  public void markReaderIndex(ByteBuf source) {
    source.markReaderIndex();
  }

  @Override
  public void resetReaderIndex(ByteBuf source) {
    source.resetReaderIndex();
  }

  @Override
  public byte readByte(ByteBuf source) {
    return source.readByte();
  }

  @Override
  public int readInt(ByteBuf source) {
    return source.readInt();
  }

  @Override
  public int readInt(ByteBuf source, int offset) {
    return source.getInt(source.readerIndex() + offset);
  }

  @Override
  public InetAddress readInetAddr(ByteBuf source) {
    try {
      return InetAddress.getByAddress(
          ByteBufUtil.getBytes(source.readSlice(source.readUnsignedByte())));
    } catch (UnknownHostException e) {
      throw new IllegalArgumentException("Cannot read an IP address", e);
    }
  }

  @Override
  public long readLong(ByteBuf source) {
    return source.readLong();
  }

  @Override
  public int readUnsignedShort(ByteBuf source) {
    return source.readUnsignedShort();
  }

  @Override
  public @Nullable ByteBuffer readBytes(ByteBuf source) {
    int length = source.readInt();
    if (length < 0) {
      return length == UNSET ? ProtocolConstants.UNSET_VALUE : null;
    }
    return source.readSlice(length).nioBuffer();
  }

  @Override
  public byte[] readShortBytes(ByteBuf source) {
    return ByteBufUtil.getBytes(source.readSlice(source.readUnsignedShort()));
  }

  @Override
  public String readString(ByteBuf source) {
    return source.readSlice(source.readUnsignedShort()).toString(UTF_8);
  }

  @Override
  public String readLongString(ByteBuf source) {
    return source.readSlice(source.readInt()).toString(UTF_8);
  }

  @Override
  public ByteBuf readRetainedSlice(ByteBuf source, int length) {
    return source.readRetainedSlice(length);
  }

  @Override
  public void updateCrc(ByteBuf source, CRC32 crc) {
    crc.update(source.nioBuffer());
  }

  @Override
  public void writeByte(byte value, ByteBuf target) {
    target.writeByte(value);
  }

  @Override
  public void writeInt(int value, ByteBuf target) {
    target.writeInt(value);
  }

  @Override
  public void writeInetAddr(InetAddress address, ByteBuf target) {
    byte[] bytes = address.getAddress();
    target.writeByte(bytes.length).writeBytes(bytes);
  }

  @Override
  public void writeLong(long value, ByteBuf target) {
    target.writeLong(value);
  }

  @Override
  public void writeUnsignedShort(int value, ByteBuf target) {
    target.writeShort(value);
  }

  @Override
  public void writeString(String value, ByteBuf target) {
    writeShortBytes(value.getBytes(UTF_8), target);
  }

  @Override
  public void writeLongString(String value, ByteBuf target) {
    writeBytes(value.getBytes(UTF_8), target);
  }

  @Override
  public void writeBytes(@Nullable ByteBuffer bytes, ByteBuf target) {
    if (bytes == null) {
      target.writeInt(NULL);
    } else {
      target.writeInt(bytes.remaining()).writeBytes(bytes.duplicate());
    }
  }

  @Override
  public void writeBytes(byte @Nullable [] bytes, ByteBuf target) {
    writeBytes(bytes == null ? null : ByteBuffer.wrap(bytes), target);
  }

  @Override
  public void writeShortBytes(byte[] bytes, ByteBuf target) {
    target.writeShort(bytes.length).writeBytes(bytes);
  }
}
