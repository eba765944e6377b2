"""The words of headings, in the languages that docs/importing.md lists. The translations are model-made.

Case, accents and punctuation do not matter, and * stands for any ending.
"""

# A heading may hold several of these, as “Severity of the effect” does: the earlier role wins.
# "priority" and "other" are columns that must not be taken for something else.
PHRASES = {
    "rpn": """rpn, risk priority, risk profile n*, risk score, risk number, risk index,
        risk rating, risk value, s x o, npr, ipr, indice de priorite, rpz, risikopriorit*,
        prioridad de riesgo, prioridade de risco, rös, risk öncelik*, risk puanı, risk skoru, risk değeri,
        اولویت ریسک, عدد ریسک, نمره ریسک, 风险顺序数, 风险优先, 风险系数, 風險優先,
        危険優先, リスク優先, 위험 우선, 위험도, пчр, приоритетное число""",
    "priority": """action priority, ap, risk level, risk class*, risk category, aufgabenprioritat,
        priorite d action, prioridad de accion, prioridade de acao, aksiyon önceliği, 措施优先级, 风险等级,
        措施優先""",
    "other": """special char*, filter code, rationale, justification, remark*, comment*,
        notes, failure rate, mode ratio, effectiveness, continuous improvement, history, actual completion,
        date completed, completed on, 特殊特性, 筛选器, 备注, 備考, 비고, примечани*""",
    "action_taken": """action* taken, action s taken, action* implemented, action* completed,
        action* result*, 措施结果,
        actions prises, actions realisees, getroffene*, ergriffene*, acciones tomadas, accion tomada,
        acoes tomadas, acao tomada, alınan önlem*, alınan aksiyon*, اقدامات انجام, 采取的措施, 已采取""",
    "status": "status, statut, etat, estado, situacao, durum*, وضعیت, 状态, 狀態, 상태, статус",
    "owner": """owner*, responsib*, resp, assigned, assignee, by whom, responsable*, responsavel, pilote,
        verantwortlich*, zustandig*, sorumlu*, مسئول*, مسوول, 责任, 负责, 責任, 負責,
        担当, 담당, ответственн*""",
    "due": """due, deadline, target date, completion date, target completion, by when, delai, echeance,
        termin, zieltermin, frist, plazo, prazo, fecha limite, fecha objetivo, hedef tarih*, مهلت,
        تاریخ اتمام, 完成日期, 完成时间, 期限, 기한, срок""",
    "controls": """control, controls, safeguard*, barrier*, detection method*, detection means,
        detection mechanism*, method* of detection, means of detection, how detected, safety mechanism*,
        current prevention, current detection, existing measure*, existing mitigation*, current mitigation*,
        compensating provision*, controle*, moyen* de detection, maitrise, actions actuelles,
        surveillance,
        derzeitige*, aktuelle massnahme*, vermeidungsmassnahme*, entdeckungsmassnahme*, prufmassnahme*,
        kontroll*, kontrol*, mevcut önlem*, کنترل*, 控制, 管制, 现行, 探测方法,
        探测方式, 检测方法, 检测方式, 偵測方法, 偵測方式, 検出方法, 예방 관리, 검출 관리, 현관리,
        метод* обнаружения, меры контроля, controll* attual*""",
    "action": """action, actions, recommend*, mitigation*, countermeasure*, corrective, remediation,
        massnahme*, abstellmassnahme*, empfohlene*, accion, acciones, acao, acoes, aksiyon*, önlem*,
        düzeltici*, önleyici faaliyet*, öneri*, اقدام*, 措施, 建议, 建議, 对策, 對策, 缓解, 緩解,
        gegenmassnahme*, korrekturmassnahme*, risikominderung, mitigacion*, mitigacao, mitigacoes,
        azione, azioni, mitigazion*, 対策, 대책, 조치, 대응, 개선, мероприяти*, рекоменд*, действия""",
    "detection": """detect*, det, detec, detn, nondetection, rilevabilita, yakalan*,
        probability of escap*, escape probability, deteccion, deteccao, detecao, detetabilidade,
        entdeck*, sapta*, tespit*, keşfedil*, keşif, fark edil*, belirlenebilir*, کشف, تشخیص,
        探测, 检测, 探測, 偵測, 检出, 难检, 検出, 검출도, обнаружени*""",
    "severity": """severit*, sev, sever, severidad*, seriousness, gravity,
        gravite, gravedad, gravidade, gravita, bedeutung, schwere*, şiddet*, شدت, وخامت, 严重, 嚴重, 严酷,
        影響度, 重大度, 厳しさ, 심각도, значимость, тяжесть""",
    "occurrence": """occurrence*, occ, occur, occurs, occurance, occurence, ocurrence, probabil*, prob,
        likelihood, frequen*, freq, ocurrencia, frecuencia, ocorrencia, ocu, ocor, ocorr, auftret*,
        haufigkeit, eintritts*, ortaya çıkma, olasılı*, sıklı*, وقوع, احتمال, رخداد,
        频度, 发生度, 发生率, 发生频, 频率, 概率, 頻度, 發生, 発生度, 발생도,
        발생 확률, возникновени*, вероятность, частота""",
    "code": """id, no, nr, num, number, ref, reference, code, codigo, numero, kod, کد, ردیف, شماره,
        编号, 序号""",
    "cause": """cause, causes, causa, causas, ursache*, fehlerursache*, neden*, sebe*, علت, علل,
        原因, 起因, 诱因, 원인, причин*""",
    "effect": """effect, effects, consequence*, effet*, fehlerfolge*, folge, folgen, auswirkung*,
        fehlerauswirkung*, efecto*, consecuencia*, efeito*, consequencia*, etki*, اثر, اثرات, آثار, پیامد*,
        后果, 影响, 後果, 影響, 效应, wirkung*,
        conseguenz*, effett*, 영향, последстви*""",
    "failure_mode": """failure mode*, fail mode*, fault mode*, mode* of failure, failure type, error mode*,
        failure description, failure name, go wrong, mode* de defaillance*, fehlerart*, fehlermod*,
        modo di guasto, вид* отказ*, вид* дефект*,
        ausfallart*, modo* de fall*, modo* de falha*, modo* potencial*, modo s de fal*, hata tür*, hata mod*,
        hata tip*, hata şekli, arıza tür*, arıza mod*, حالت خطر, حالت خرابی, حالت شکست, حالت خطا,
        حالات خرابی, حالات شکست, حالات خطا, حالت بالقوه, حالات بالقوه, 失效模式, 故障模式,
        故障モード, 고장 형태, 고장 모드""",
    "step": """step, steps, operation, focus element, etape*, prozessschritt*, arbeitsschritt*, arbeitsgang,
        paso, etapa, operacion, operacao, adım*, مرحله, 步骤, 工序, 关注要素,
        工程, 공정, операция""",
}

# These count only where no column has a plainer heading for the role.
HINTS = {
    "rpn": "criticality, criticite, haz* score, criticidad*, kritizitat",
    "severity": "impact, consequence, effect, impacto, etki, ağırlık, how bad, how serious",
    "occurrence": "how likely, how often, chance",
    "detection": "control, controls, how hidden",
    "effect": "impact*, harm, result",
    "action": "faaliyet*, measure, measures, improve*",
    "action_taken": "evidence",
    "cause": "mechanism*, reason*, why, vulnerabilit*",
    "controls": """prevention, preventive, detect*, prevencion, prevencao, deteccion, deteccao, vermeidung,
        entdeckung, önleme, tespit*, پیشگیری, تشخیص, کشف, شناسایی, rilevazione, 预防, 探测""",
    "failure_mode": """failure*, fault*, hazard*, defect*, mode, fm, defaillance*, defaut*, fehler, falla*,
        fallo*, falha*, hata*, arıza*, tehlike*, خرابی, خطا, خطر*, شکست, 失效, 故障,
        threat*, deviation*, nonconform*, non conform*""",
    "step": """process*, item, component*, function*, subsystem, system, part, activity, task, equipment,
        module, element, asset, feature, composant*, fonction*, prozess*, funktion*, bauteil, komponente,
        systemelement, proceso, funcion, funcao, proses*, süreç*, işlem*, fonksiyon*, parça, ekipman,
        faaliyet,
        فرایند, فرآیند, فعالیت, تجهیز*, قطعه, 过程, 功能, 项目, 部件, 過程, 组件,
        機能, 部品, 항목, 기능, 부품, элемент, функция, процесс""",
}

# These count only as the whole heading.
LETTERS = {"severity": "s, ş, sv", "occurrence": "o, oc", "detection": "d, dt", "rpn": "sod, so, sxo, sxoxd"}
WHOLE_HINTS = {
    "severity": "g, b, i, c, se, sf",
    "occurrence": "f, p, l, a, w, of, pr",
    "detection": "e, k, s, t, nd, n, de, df",
    "rpn": "c, r, risk, score, riesgo, risco",
    "code": "n, item, fm, key",
    "failure_mode": """risk, risks, risk description, risk event, description, issue, problem, name, title,
        error, scenario, risque, risiko, riesgo, risco, ریسک, 风险, finding, リスク, 리스크, риск""",
    "controls": "current design",
    "owner": "who, qui, wer",
    "due": "date, when, target, fecha, data, datum, tarih, تاریخ, 日期",
    "status": "state, done, complete, completed",
}

AFTER_ACTION = """after, new, revised, rev, residual, post, resulting, result, results, final, updated,
    mitigated, improved, reassess*, re assess*, re evaluat*, rerat*, re rat*, optimi*, apres, nouvel*,
    nouveau, residuel*, resultat*, nach, neu*, verbessert*, despues, nuev*, resultado*, apos, nov*, sonra*,
    yeni, sonuç*, بعد, پس از, جدید, ثانویه, نتایج, 措施结果, 改进后, 対策後, 조치후, после,
    改善后, 措施后, 优化, target sev*, target occ*, target det*, target rpn"""

# What tells apart the columns that the headings above leave alike.
QUALIFIERS = {
    "function": """function*, item function*, intended function*, purpose, fonction*, funktion*, funcion,
        funcao, funzione, fonksiyon*, işlev*, کارکرد, عملکرد, 功能, 機能, 기능, функция""",
    "requirement": """requirement*, specification*, exigence*, anforderung*, requisito*, requerimiento*,
        gereksinim*, gereklilik*, şartlar, الزام*, 要求, 요구, требовани*""",
    "level": """level, area, line, station, machine, assembly, subassembly, sub assembly, unit, phase,
        stage, section, subprocess, baugruppe, anlage, sous systeme, systeme, sistema, subsistema, sistem,
        系统""",
    "class": """class, classification, classe, clase, clasificacion, classificacao, klasse, klassifi*,
        sınıf*, special char*, special product char*, cc, sc, besondere merkmale,
        طبقه, 特殊特性, 分类, 级别""",
    "prevention": """prevent*, prevencion, prevencao, prevenzione, vermeidung*, önle*, پیشگیر*,
        预防, 預防, 予防, 예방, предупрежд*""",
    "detection_controls": """detect*, deteccion, deteccao, detecao, rilevazione, entdeckung*,
        prufmassnahme*, tespit*, sapta*, تشخیص, کشف, شناسایی,
        探测, 检测, 探測, 偵測, 検出, 검출, обнаружени*""",
    "present": """current*, present, existing, actual, in place, bestehende*, vorhandene*,
        mevcut, 现有, 現行""",
    "action_priority": """action priority, ap, aufgabenprioritat, priorite d action, aksiyon önceliği,
        措施优先""",
}
PROPOSED = "proposed, recommended, planned, additional, suggested, future, further, new"

EXPERTS = """expert*, rater, assessor, evaluator, respondent, participant, panelist, panellist, reviewer,
    judge, scorer, member, decision maker, rated by, scored by, bewerter, evaluateur, evaluador, avaliador,
    especialista, uzman, katılımcı, değerlendir*, خبره, کارشناس, ارزیاب, 专家, 專家"""
RESPONDENTS = """name, your name, full name, person, who, username, e mail, email, email address, nom,
    nombre, nome, ad soyad, adınız, isim, e posta*, نام, 姓名"""
MEANS = """mean, average, avg, median, summary, aggregat*, crisp, defuzz*, fuzzy number*, fuzzy value*,
    geometric mean, weighted mean, weighted average, moyenne, mittelwert, promedio, ortalama, میانگین, 平均"""
AGREED = "consensus, agreed, team, group, konsens, consenso, uzlaşı, اجماع"
# Beside a factor or on a sheet's tab, these name something other than a person.
VERSIONS = """initial, before, pre, current, original, inherent, first, second, old, previous, as is, to be,
    present, future, actual, target, planned, baseline, gross, net, raw, draft, copy, backup, version,
    revision, rating, ranking, rank, score, value, word, text, description, level, class, scale, criteria,
    scoring, analysis, assessment, evaluation, best, worst, min, max, fmea, pfmea, dfmea, fmeca, sheet,
    lower, middle, upper, worksheet, data,
    vorher, avant, antes, önce*, mevcut, erst*, zweit*, قبل, اولیه, 初始"""
# What is rated, or the department that rates it.
AREAS = """design, process, system, product, line, plant, site, station, machine, shift, safety, cost,
    quality, customer, environment*, patient, user"""
JOBS = """lead, leader, engineer, manager, supervisor, foreman, operator, technician, inspector, officer,
    specialist, analyst, auditor, director, coordinator, planner, owner, representative"""

# A slip of one letter in any of these is mended.
SPELT = """severity occurrence detection detectability failure effects causes controls probability
    likelihood frequency recommended responsibility responsible function process actions"""

SIGN_OFFS = """approved, approval, approver, prepared by, reviewed by, checked by, compiled by, signed,
    authorised by, authorized by, released by, issued by, verified by,
    signature, sign off, date, revision, total, totals, average, page, approuve*, redige*, verifie par, visa,
    erstellt, gepruft, freigegeben, genehmigt, unterschrift, datum, aprobado, elaborado, revisado, firma,
    aprovado, assinatura, onaylayan, hazırlayan, imza, toplam, تهیه کننده, تایید کننده, تصویب کننده, امضا*,
    批准, 审核, 编制"""

TOTALS = """total, totals, grand total, subtotal, sum, average, avg, mean, median, max, maximum, min,
    minimum, highest, lowest, moyenne, summe, mittelwert, promedio, toplam, ortalama, جمع, میانگین, 合计,
    平均"""

LEGENDS = """risk matrix, legend*, key, scale, scales, rating scale*, rating guide, scoring, criteria,
    linguistic term*, linguistic variable*, linguistic scale*, abbreviations, source,
    note, notes, instructions, severity, occurrence, detection, rpn, echelle, skala, leyenda, escala,
    açıklama*, راهنما, 图例, 说明, 评分标准"""

# Sheets with such a name give way to any other that holds a worksheet.
SIDE_SHEETS = """example*, sample*, template*, blank, instruction*, legend*, guide*, help, exemple*,
    beispiel*, vorlage*, ejemplo*, plantilla*, exemplo*, örnek*, şablon*, نمونه, 示例, 模板"""
