/** How many replies may wait for other requests' handlers. */
const MOST_WAITING = 32;

/**
 * Works through the requests of one turn of the event loop in three passes: Node reads them all, they are handled, and
 * their replies are written. System calls empty the processor's caches, so keeping them apart from the handlers saves
 * more than validation costs. It also lets a small body arrive whole, to be read with no listener, timer or promise.
 */
export class Batch<Job> {
  readonly #write: (job: Job) => void;
  readonly #run: (job: Job) => void;
  #unhandled = 0;
  #answered: Job[] = [];

  /** Neither callback may throw. */
  constructor(handle: (job: Job) => void, write: (job: Job) => void) {
    this.#write = write;
    this.#run = (job) => {
      handle(job);
      if (--this.#unhandled === 0) this.#flush();
    };
  }

  /** An immediate for each job keeps the `AsyncLocalStorage` context that its request arrived in. */
  add(job: Job): void {
    this.#unhandled++;
    setImmediate(this.#run, job);
  }

  /** The job's reply is written after the last handler of this turn, or at once if there is none to wait for. */
  answered(job: Job): void {
    if (this.#answered.push(job) >= MOST_WAITING || this.#unhandled === 0) this.#flush();
  }

  #flush(): void {
    const jobs = this.#answered;
    this.#answered = [];
    for (const job of jobs) this.#write(job);
  }
}
