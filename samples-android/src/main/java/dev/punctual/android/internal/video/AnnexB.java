package dev.punctual.android.internal.video;

import java.io.ByteArrayOutputStream;

/** Looks into H.264 in the byte-stream form, where each unit follows the bytes 0, 0, 1. */
final class AnnexB {
  private static final byte[] START_CODE = {0, 0, 0, 1};
  private static final int TYPE_MASK = 0x1f;
  private static final int LAST_SLICE_TYPE = 5;
  private static final int SEQUENCE_PARAMETER_SET = 7;
  private static final int PICTURE_PARAMETER_SET = 8;

  private AnnexB() {}

  /** The parameter sets in front of the picture, each with a start code; empty if it has none. */
  static byte[] parameterSets(byte[] frame) {
    ByteArrayOutputStream sets = new ByteArrayOutputStream();
    int start = nextUnit(frame, 0);
    while (start < frame.length && (frame[start] & TYPE_MASK) > LAST_SLICE_TYPE) {
      int next = nextUnit(frame, start);
      int type = frame[start] & TYPE_MASK;
      if (type == SEQUENCE_PARAMETER_SET || type == PICTURE_PARAMETER_SET) {
        int end = next < frame.length ? next - 1 : next;
        while (frame[end - 1] == 0) {
          end--;
        }
        sets.write(START_CODE, 0, START_CODE.length);
        sets.write(frame, start, end - start);
      }
      start = next;
    }
    return sets.toByteArray();
  }

  /** The index just past the next start code, or the length. */
  private static int nextUnit(byte[] frame, int from) {
    for (int i = from; i + 2 < frame.length; i++) {
      if (frame[i] == 0 && frame[i + 1] == 0 && frame[i + 2] == 1) {
        return i + 3;
      }
    }
    return frame.length;
  }
}
