// Questions to the server. Each gives its reply, or throws `Problems`.

export class Problems extends Error {
  constructor(list) {
    super(list.map((problem) => problem.text).join("\n"));
    this.list = list;
  }
}

export const problem = (text) => new Problems([{ key: "", text }]);

// Once `signal` is aborted the server drops the work, and no reply gets through, however late it comes.
export async function ask(question, asked, signal) {
  const body = asked instanceof Blob ? asked : JSON.stringify(asked);
  let response, reply;
  try {
    response = await fetch(question, { method: "POST", body, signal });
    reply = await (response.headers.get("content-type") === "application/json" ? response.json() : response.blob());
  } catch {
    signal?.throwIfAborted();
    throw problem("The explorer does not answer. Start `evapsim explore` again, and open the address that it prints.");
  }
  const refusal = response.ok ? "" : `${await reply.text()} The terminal of \`evapsim explore\` may say more.`;
  signal?.throwIfAborted();
  if (refusal) throw problem(refusal);
  if (reply.problems) throw new Problems(reply.problems);
  return reply;
}

// Runs `work`, and tells `show` of its problems. Work that a newer edit has ended is no problem.
export async function attempt(work, show) {
  try {
    await work();
  } catch (error) {
    if (error instanceof Problems) show(error);
    else if (error.name !== "AbortError") throw error;
  }
}
