export { connect } from "./blocks/connect.js";
export type { Connection } from "./blocks/connection.js";
export * from "./blocks/types.js";

export { type MediaListener, MediaSession, type SessionTrack } from "./tracks/session.js";
export { Codec, type TrackKind, TrackSpec } from "./tracks/spec.js";
export {
  type EncoderListener,
  type FrameListener,
  type FrameType,
  type IncomingTrack,
  type OutgoingTrack,
  Playout,
  type ReceivedFrame,
  type TrackStats,
} from "./tracks/types.js";

export { Room } from "./rooms/room.js";
export * from "./rooms/types.js";

export { AudioSender } from "./codecs/audio-sender.js";
export { Speaker } from "./codecs/speaker.js";
export { type Feature, missingFeatures } from "./codecs/support.js";
export { VideoPlayer } from "./codecs/video-player.js";
export { type TrackHost, type VideoOptions, VideoSender } from "./codecs/video-sender.js";
