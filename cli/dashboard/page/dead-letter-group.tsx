import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { DeadLetterGroup, DeadLetterView, ActionRequest } from '../view.ts';
import { MissingCategory, type CategoryTable } from './categories.tsx';
import { counted, figure, sentence, timeOf } from './format.ts';

interface ActionsProps {
  subject: Omit<ActionRequest, 'action'>;
  count: number;
  onAction: (actionRequest: ActionRequest) => void;
}

/**
 * Dismissing cannot be undone, so it needs confirmation. The same two buttons ask for that, which leaves the keyboard
 * focus on Cancel.
 */
function Actions({ subject, count, onAction }: ActionsProps): JSX.Element {
  const [confirming, setConfirming] = useState<Pick<ActionsProps, 'subject' | 'count'>>();
  const what = subject.position ?? subject.reason;
  const proceed = (): void => {
    onAction(confirming ? { ...confirming.subject, action: 'Dismiss' } : { ...subject, action: 'Replay' });
    setConfirming(undefined);
  };
  return (
    <div class="actions">
      <button class={confirming && 'danger'} aria-label={confirming ? undefined : `Replay ${what}`} onClick={proceed}>
        {confirming ? `Dismiss ${figure(confirming.count)} for good` : 'Replay'}
      </button>
      <button
        class="quiet"
        aria-label={confirming ? undefined : `Dismiss ${what}`}
        onClick={() => setConfirming(confirming ? undefined : { subject, count })}
      >
        {confirming ? 'Cancel' : 'Dismiss'}
      </button>
    </div>
  );
}

function DeadLetter({ deadLetter, children }: { deadLetter: DeadLetterView; children: JSX.Element }): JSX.Element {
  const { key, time, position, message, remark, value, hex } = deadLetter;
  return (
    <li>
      <details>
        <summary>
          <code>{key ?? 'no key'}</code> <span>{timeOf(time)}</span> <span>position {position}</span>
          {remark && <em>{sentence(remark)}</em>}
        </summary>
        <p>{sentence(message)}</p>
        {hex ? (
          <pre class="hex">
            {hex[0]} {hex[1] && <mark>{hex[1]}</mark>} {hex[2]}
          </pre>
        ) : (
          <pre>{value}</pre>
        )}
      </details>
      {children}
    </li>
  );
}

interface GroupProps {
  group: DeadLetterGroup;
  categories: CategoryTable;
  onAction: (actionRequest: ActionRequest) => void;
}

export function Group({ group, categories, onAction }: GroupProps): JSX.Element {
  const { reason, count, newest, letters } = group;
  const [open, setOpen] = useState(false);
  return (
    <li class="group">
      <div class="row">
        <button class="opener" aria-expanded={open} onClick={() => setOpen(!open)}>
          <b class="count">{figure(count)}</b>
          <span>
            <b>{reason}</b>
            <small>{sentence(letters[0]?.message ?? '')}</small>
          </span>
        </button>
        <Actions subject={{ reason, newest }} count={count} onAction={onAction} />
      </div>
      {group.categories.map((id) => (
        <MissingCategory key={id} id={id} table={categories} />
      ))}
      {open && (
        <ul class="dead-letters">
          {letters.map((deadLetter) => (
            <DeadLetter key={deadLetter.position} deadLetter={deadLetter}>
              <Actions subject={{ reason, newest, position: deadLetter.position }} count={1} onAction={onAction} />
            </DeadLetter>
          ))}
          {count > letters.length && (
            <li class="hint">“lifeline dlq list” also has the {counted(count - letters.length, 'older one')}.</li>
          )}
        </ul>
      )}
    </li>
  );
}
