// Asking one question at a time. Each is left to finish, and then only the latest is sent.

/**
 * An answer whose `isDone` is false is asked for again, for as long as its question is the latest. Only such a
 * request for more is ever given up. It comes with the signal for that.
 * @template Question
 * @template {object} Value
 * @param {(question: Question, more?: AbortSignal) => Promise<Value>} ask
 * @param {(answer: Answer<Question, Value>) => void} deliver
 */
export function makeLane(ask, deliver) {
  /** @type {Question} */
  let latest;
  /** The last question that was answered, as text; and whether there is more to that answer. */
  let answered = "";
  let hasMore = false;
  /** @type {AbortController | undefined} */
  let forMore;
  let isBusy = false;

  async function run() {
    if (isBusy) return;
    isBusy = true;
    while (JSON.stringify(latest) !== answered || hasMore) {
      const question = latest;
      forMore = JSON.stringify(question) === answered ? new AbortController() : undefined;
      /** @type {Answer<Question, Value>} */
      const answer = await ask(question, forMore?.signal).then(
        (value) => ({ question, value }),
        (error) => ({ question, error: error.message, mayPass: error.mayPass }),
      );
      if (forMore?.signal.aborted) continue;
      answered = JSON.stringify(question);
      hasMore = answer.value !== undefined && "isDone" in answer.value && !answer.value.isDone;
      deliver(answer);
    }
    isBusy = false;
  }

  return {
    /** @param {Question} question */
    want(question) {
      latest = question;
      if (JSON.stringify(question) !== answered) forMore?.abort();
      run();
    },
    askAgain() {
      answered = "";
      run();
    },
  };
}
