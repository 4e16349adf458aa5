import { safely } from "../util/calls.js";
import { Member } from "./member.js";
import { RoomKey } from "./sframe.js";
import { checkMetadata, EVERYONE } from "./signals.js";
import type { RoomListener, RoomOptions } from "./types.js";
import type { Visit } from "./visit.js";

/** What the parts of a room share. */
export class RoomContext {
  readonly self: Member;
  readonly key: RoomKey | undefined;
  /** The connection, while it is in the room. A new one starts by telling the relay all again. */
  joined: Visit | undefined;

  constructor(
    options: RoomOptions,
    private readonly listener: RoomListener,
  ) {
    this.self = new Member(EVERYONE, options.identity, checkMetadata(options.metadata ?? ""));
    this.key = options.encryptionKey && new RoomKey(options.encryptionKey);
  }

  /** Later and in order, so that the application is never called from inside a call of its own. */
  tell(call: (listener: RoomListener) => void): void {
    queueMicrotask(() => {
      safely(() => {
        call(this.listener);
      });
    });
  }

  reportUnreadable(member: Member): void {
    if (!member.reportedUnreadable) {
      member.reportedUnreadable = true;
      this.tell((listener) => listener.onDecryptionFailed?.(member));
    }
  }
}

/** Gathers the changes of a moment into one signal, since a relay limits how many it takes. */
export class Batcher {
  private timer: ReturnType<typeof setTimeout> | undefined;
  private allowedAtMillis = 0;

  constructor(private readonly send: () => void) {}

  request(): void {
    this.timer ??= setTimeout(() => {
      this.flush();
    }, this.allowedAtMillis - performance.now());
  }

  flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.allowedAtMillis = performance.now() + BATCH_MILLIS;
    this.send();
  }
}

const BATCH_MILLIS = 100;
