import assert from "node:assert/strict";
import { test } from "node:test";
import { decode, encode, makeWriter } from "../../src/address.js";
import { seeded, start } from "./support.js";

const view = { ...start, point: { ...start.point, label: "花 </script> 'µ' #view=" } };
const code = encode(view);

test("a view comes back from its code, its command and its address", () => {
  assert.match(code, /^[\w.-]+$/);
  const broken = code.replace(/.{70}/g, "$&\r\n");
  for (const text of [
    code,
    ` hfsweep explore --view ${broken}\n`,
    `http://host/secret/#view=${code}`,
  ]) {
    assert.deepEqual(decode(text), view);
  }
});

test("a code that is cut short or changed is refused", () => {
  const random = seeded(5);
  for (let trial = 0; trial < 500; trial++) {
    const at = Math.floor(random() * code.length);
    const changed = code.slice(0, at) + (code[at] === "A" ? "B" : "A") + code.slice(at + 1);
    for (const text of [code.slice(0, at), code.slice(at + 1), changed])
      assert.throws(() => decode(text), /damaged/);
  }
});

test("a sound code of something that is no view is refused", () => {
  for (const name of Object.keys(view))
    assert.throws(() => decode(encode({ ...view, [name]: [null] })), /damaged/);
  assert.throws(() => decode(encode(null)), /damaged/);
});

test("the address changes under 100 times in 30 seconds, and ends on the last view", (context) => {
  context.mock.timers.enable({ apis: ["setTimeout"] });
  const pushed = [];
  const writer = makeWriter((hash) => pushed.push(hash));
  for (let time = 1; time <= 1500; time++) {
    writer.write({ ...view, time });
    context.mock.timers.tick(20);
  }
  context.mock.timers.tick(400);
  assert.ok(pushed.length > 50 && pushed.length < 100);
  assert.deepEqual(
    [pushed[0], pushed.at(-1)].map((hash) => decode(hash).time),
    [1, 1500],
  );
});
