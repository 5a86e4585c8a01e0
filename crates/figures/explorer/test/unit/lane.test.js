import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate as turn } from "node:timers/promises";
import { makeLane } from "../../src/lane.js";

function slowLane() {
  const asked = [];
  const delivered = [];
  const ask = (question, more) =>
    new Promise((resolve, reject) => {
      asked.push({ question, more, resolve, reject });
      more?.addEventListener("abort", () => reject(new Error("given up")));
    });
  return { asked, delivered, lane: makeLane(ask, (answer) => delivered.push(answer)) };
}

test("a question is left to finish, and then the latest is sent", async () => {
  const { asked, delivered, lane } = slowLane();
  [1, 2, 3].forEach(lane.want);
  asked[0].resolve({ of: 1 });
  await turn();
  asked[1].reject(new Error("no"));
  await turn();
  lane.want(3);
  assert.deepEqual(
    asked.map((own) => own.question),
    [1, 3],
  );
  assert.deepEqual(delivered, [
    { question: 1, value: { of: 1 } },
    { question: 3, error: "no", mayPass: undefined },
  ]);
  lane.askAgain();
  assert.equal(asked.length, 3);
});

test("a request for more gives way to a new question", async () => {
  const { asked, delivered, lane } = slowLane();
  lane.want(1);
  asked[0].resolve({ isDone: false });
  await turn();
  lane.want(2);
  await turn();
  assert.deepEqual(
    asked.map(({ question, more }) => [question, more?.aborted]),
    [
      [1, undefined],
      [1, true],
      [2, undefined],
    ],
  );
  assert.equal(delivered.length, 1);
});
