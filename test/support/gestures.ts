import type { Locator, Page } from 'playwright-core';

export interface Point {
  x: number;
  y: number;
}

export async function centreOf(target: Locator): Promise<Point> {
  await target.evaluate((element) => element.scrollIntoView({ block: 'center' }));
  const box = await target.boundingBox();
  if (!box) throw new Error(`${target} is not on the screen`);
  return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
}

export interface Fingers {
  moveTo(...points: Point[]): Promise<void>;
  lift(): Promise<void>;
}

/** Real touches, which the browser itself turns into scrolling or into pointer events. */
export async function touch(page: Page, ...points: Point[]): Promise<Fingers> {
  const session = await page.context().newCDPSession(page);
  const send = async (type: 'touchStart' | 'touchMove' | 'touchEnd', touchPoints: Point[]): Promise<void> => {
    await session.send('Input.dispatchTouchEvent', { type, touchPoints });
  };
  await send('touchStart', points);
  return { moveTo: (...next) => send('touchMove', next), lift: () => send('touchEnd', []) };
}

/** What the page sees when the phone's screen goes off or on. Headless Chromium never hides a page by itself. */
export const setHidden = (page: Page, hidden: boolean): Promise<unknown> =>
  page.evaluate(`
    Object.defineProperty(document, 'hidden', { value: ${hidden}, configurable: true });
    document.dispatchEvent(new Event('visibilitychange'));
  `);
