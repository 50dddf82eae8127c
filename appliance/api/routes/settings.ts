import { Type } from 'typebox';
import { type Settings, settingsSchema } from '../../../dsp/settings.ts';
import { type Api, type Box, INSTALLER, OPERATOR } from '../box.ts';
import { changeSettingsAs, logChange } from '../change-settings.ts';
import { CLOSED, channel, settingsChange, settingsPatch } from '../schemas.ts';

const tags = ['settings'];

export function settingsRoutes(app: Api, box: Box): void {
  const state = Type.Object({ revision: Type.Integer(), settings: Type.Unsafe<Settings>(settingsSchema) });
  app.get(
    '/api/settings',
    { config: OPERATOR, schema: { tags, summary: 'Every setting', response: { 200: state } } },
    () => ({
      revision: box.settings.revision,
      settings: box.settings.current,
    }),
  );

  app.get(
    '/api/settings/schema',
    {
      config: OPERATOR,
      schema: {
        tags,
        summary: 'The unit, range, default and role of every setting',
        response: { 200: Type.Unknown({ description: 'JSON Schema.' }) },
      },
    },
    () => settingsSchema,
  );

  app.patch(
    '/api/settings',
    {
      config: OPERATOR,
      // Room for every setting at once.
      bodyLimit: 256 * 1024,
      schema: {
        tags,
        summary: 'Change settings by path, all or none',
        description: 'Each setting has a role of its own: the nearest `x-role` above it, or else installer.',
        body: settingsPatch,
        response: { 200: settingsChange },
      },
    },
    ({ login, body }) => changeSettingsAs(box, login, body),
  );

  const confirm = Type.Literal(true, { 'x-allowed': 'true, to accept that there is then no guard and no limiter' });
  app.post(
    '/api/true-bypass',
    {
      config: INSTALLER,
      schema: {
        tags,
        summary: 'Make a channel a plain wire, with no guard and no limiter',
        description: 'With the fader up, the room howls at once. Any role ends it by setting `trueBypass` to false.',
        body: Type.Object({ channel, confirm }, CLOSED),
        response: { 200: settingsChange },
      },
    },
    ({ login, body }) => {
      const change = box.settings.change({ [`channels.${body.channel}.trueBypass`]: true });
      logChange(box, login, change);
      return change;
    },
  );
}
