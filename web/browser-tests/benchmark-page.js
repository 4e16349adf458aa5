// The page's half of the benchmark: one camera and microphone, sent over Punctual or over WebRTC.
// Both ends are in this page, so they share a clock.
import { AudioSender, Room, Speaker, VideoPlayer, VideoSender } from "../dist/index.js";
import { TrackReceiver } from "../dist/tracks/track-receiver.js";
import { TrackSender } from "../dist/tracks/track-sender.js";

const MAX_VIDEO_BITS_PER_SECOND = 2_500_000;

/** For each kind, by a frame's stamp: when it was encoded, had arrived, and was shown. */
const frames = { audio: new Map(), video: new Map() };
let startMillis;

const elapsedMillis = () => performance.now() - startMillis;

function onEncoded(kind, stamp, details) {
  if (!frames[kind].has(stamp)) frames[kind].set(stamp, { sent: elapsedMillis(), ...details });
}

function onArrived(kind, stamp, bytes) {
  const frame = frames[kind].get(stamp);
  if (frame) Object.assign(frame, { arrived: frame.arrived ?? elapsedMillis(), bytes });
}

function onShown(stamp) {
  const frame = frames.video.get(stamp);
  if (frame) frame.shown ??= elapsedMillis();
}

export const results = () => ({
  audio: [...frames.audio.values()],
  video: [...frames.video.values()],
});

async function devices() {
  const audio = {
    echoCancellation: false,
    noiseSuppression: false,
    autoGainControl: false,
    channelCount: 1,
  };
  const stream = await navigator.mediaDevices.getUserMedia({ audio, video: true });
  return [stream.getAudioTracks()[0], stream.getVideoTracks()[0]];
}

function observe(prototype, method, before) {
  const original = prototype[method];
  prototype[method] = function (...args) {
    if (this.spec.codec.kind !== "data") before(this.spec.codec.kind, ...args);
    return original.apply(this, args);
  };
}

/** One caller reaches the relay through the link, and the other directly. */
export async function overPunctual(direct, throughLink, senderIsBehindLink) {
  observe(TrackSender.prototype, "send", (kind, data, stamp, type) =>
    onEncoded(kind, stamp, { bytes: data.length, type, network: sender.stats().network }),
  );
  observe(TrackReceiver.prototype, "onFrame", (kind, frame) =>
    onArrived(kind, frame.presentationMicros, frame.payload.length),
  );
  const [microphone, camera] = await devices();
  const speaker = await Speaker.open();
  const canvas = document.body.appendChild(document.createElement("canvas"));
  canvas.style.width = "160px";
  const onTrack = (track) =>
    Speaker.plays(track) ? speaker.play() : new VideoPlayer(track, canvas, onShown);
  const room = String(Math.random());
  const near = await Room.join({ relay: direct, room, identity: "near" }, { onTrack });
  startMillis = performance.now();
  const far = await Room.join({ relay: throughLink, room, identity: "far" }, { onTrack });
  const sender = senderIsBehindLink ? far : near;
  await Promise.all([AudioSender.start(sender, microphone), VideoSender.start(sender, camera)]);
  return elapsedMillis();
}

function tap(end, see) {
  const { readable, writable } = end.createEncodedStreams();
  const transform = (frame, next) => (see(frame), next.enqueue(frame));
  readable.pipeThrough(new TransformStream({ transform })).pipeTo(writable);
}

/** As Punctual does, it starts at 600 kbit/s and resends audio, which it would otherwise not. */
const onEqualTerms = ({ type, sdp }) => ({
  type,
  sdp: sdp
    .replace(/a=rtpmap:(\d+) opus.*\r\n/, "$&a=rtcp-fb:$1 nack\r\n")
    .replace(/a=fmtp:.*profile-level-id.*(?=\r)/g, "$&;x-google-start-bitrate=600"),
});

/** `startLink` is given the receiver's port, and resolves with the one to send to. */
export async function overWebRtc(startLink) {
  const settings = { encodedInsertableStreams: true, bundlePolicy: "max-bundle" };
  const [sender, receiver] = [new RTCPeerConnection(settings), new RTCPeerConnection(settings)];
  const stream = new MediaStream(await devices());
  for (const track of stream.getTracks()) {
    const maxBitrate = track.kind === "video" ? MAX_VIDEO_BITS_PER_SECOND : 32_000;
    const end = sender.addTransceiver(track, {
      streams: [stream],
      sendEncodings: [{ maxBitrate }],
    });
    const { codecs } = RTCRtpReceiver.getCapabilities(track.kind);
    end.setCodecPreferences(codecs.filter(({ mimeType }) => /H264|rtx|opus/.test(mimeType)));
    tap(end.sender, (frame) => onEncoded(track.kind, frame.getMetadata().rtpTimestamp));
  }
  const video = document.body.appendChild(document.createElement("video"));
  Object.assign(video, { autoplay: true, width: 160 });
  receiver.ontrack = ({ track, receiver: end, streams }) => {
    tap(end, (frame) =>
      onArrived(track.kind, frame.getMetadata().rtpTimestamp, frame.data.byteLength),
    );
    [video.srcObject] = streams;
  };
  const watch = () =>
    video.requestVideoFrameCallback((_, { rtpTimestamp }) => (onShown(rtpTimestamp), watch()));
  watch();

  const found = new Promise((resolve) => {
    receiver.onicecandidate = ({ candidate }) =>
      candidate?.protocol === "udp" && candidate.address === "127.0.0.1" && resolve(candidate);
  });
  const offer = onEqualTerms(await sender.createOffer());
  await sender.setLocalDescription(offer);
  await receiver.setRemoteDescription(offer);
  const answer = onEqualTerms(await receiver.createAnswer());
  await receiver.setLocalDescription(answer);
  await sender.setRemoteDescription(answer);
  const { candidate, port, sdpMid } = await found;
  const linkPort = await startLink(port);
  startMillis = performance.now();
  await sender.addIceCandidate({
    candidate: candidate.replace(` ${port} `, ` ${linkPort} `),
    sdpMid,
  });
  return elapsedMillis();
}
